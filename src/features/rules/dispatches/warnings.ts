import { echo } from "../../../input/input-error.ts";
import { allParts, childParts, nameOf, type Part, type Remark } from "../format/outline.ts";
import { startOf } from "./goto.ts";

/** Only a warning, since ContextMod loads such a file. */
export function gotosToNowhere(file: Part): Remark[] {
  const runs = childParts(file, "run").map((run) => ({
    name: nameOf(run),
    checks: childParts(run, "check").map((check) => ({ name: nameOf(check) })),
  }));
  return allParts(file, "action").flatMap(({ fields: { kind, goto }, path }) =>
    kind === "dispatch" && typeof goto === "string" && !startOf({ runs }, goto)
      ? { path: [...path, "goto"], message: `There is no ${echo(goto)} to go to, so this dispatch will do nothing.` }
      : [],
  );
}
