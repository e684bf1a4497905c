import { type Flow, follow, type Position } from "../format/flow.ts";

/** Where a dispatch with this `goto` starts: `RUN` or `RUN.CHECK`. Undefined if there is no such place. */
export function startOf(flow: Flow, goto: string | null, kind?: string): Position | undefined {
  const top = { run: 0, check: 0 };
  const [run = "", check = ""] = (goto ?? "").split(/\.(.*)/s).map((name) => name.trim());
  return goto ? follow(flow, top, { run, check }, kind) : top;
}
