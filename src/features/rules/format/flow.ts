import { z } from "zod";
import { either, normalName, readAs } from "./values.ts";

type Behaviour = "next" | "nextRun" | "stop" | { run: string; check: string };

const behaviour = readAs(
  "next, nextRun, stop, goto:RUN, goto:RUN.CHECK or goto:.CHECK",
  (typed): Behaviour | undefined => {
    const [, run = "", check = ""] = /^goto:([^.]*)(?:\.(.*))?$/i.exec(typed) ?? [];
    if (run || check) return { run: run.trim(), check: check.trim() };
    return (["next", "nextRun", "stop"] as const).find((known) => known.toLowerCase() === typed.toLowerCase());
  },
);

export const postBehaviour: z.ZodType<Behaviour | undefined> = either([
  behaviour,
  z
    .strictObject({ behavior: behaviour.optional(), recordTo: z.unknown().optional() })
    .transform(({ behavior }) => behavior),
]);

export interface Behaviours {
  postTrigger?: Behaviour;
  postFail?: Behaviour;
}

/** As much of a file as decides the order in which checks are tried. */
export interface Flow {
  defaults?: Behaviours;
  runs: (Behaviours & { name?: string; checks: (Behaviours & { name?: string; kind?: unknown })[] })[];
}

/** It may lie past the end of its run, or past the last run. */
export interface Position {
  run: number;
  check: number;
}

export function behaviourAt({ runs, defaults }: Flow, at: Position, after: keyof Behaviours): Behaviour {
  const run = runs[at.run];
  return (
    run?.checks[at.check]?.[after] ?? run?.[after] ?? defaults?.[after] ?? (after === "postFail" ? "next" : "nextRun")
  );
}

/** Undefined for a goto that leads nowhere. With a kind, only a check of that kind can be gone to. */
export function follow({ runs }: Flow, from: Position, behaviour: Behaviour, kind?: string): Position | undefined {
  if (behaviour === "next") return { ...from, check: from.check + 1 };
  if (behaviour === "nextRun") return { run: from.run + 1, check: 0 };
  if (behaviour === "stop") return { run: runs.length, check: 0 };
  const isNamed = (name: string | undefined, wanted: string): boolean => normalName(name ?? "") === normalName(wanted);
  const named = runs.findIndex(({ name }) => isNamed(name, behaviour.run));
  // ContextMod calls a run without a name by its number.
  const numbered = runs.findIndex(({ name }, index) => !name && isNamed(`Run${index + 1}`, behaviour.run));
  const run = behaviour.run ? (named < 0 ? numbered : named) : from.run;
  const checks = runs[run]?.checks;
  if (!checks) return undefined;
  const ofKind = checks.filter((one) => !kind || one.kind === kind);
  // A run with nothing for this kind of item is passed over.
  if (!behaviour.check || (kind && ofKind.length === 0)) return { run, check: 0 };
  const check = ofKind.find(({ name }) => isNamed(name, behaviour.check));
  return check && { run, check: checks.indexOf(check) };
}
