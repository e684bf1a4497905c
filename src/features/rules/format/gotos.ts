import { echo } from "../../../input/input-error.ts";
import { type Behaviours, behaviourAt, type Flow, follow, type Position, postBehaviour } from "./flow.ts";
import { childParts, fieldsOf, nameOf, type Part, type Path, type Remark } from "./outline.ts";

const OUTCOMES = ["postTrigger", "postFail"] as const;

interface Move {
  to: Position;
  /** Where the goto is written, if it is one. */
  goto?: Path;
}

/** Gotos that lead nowhere, and those that can lead back to a check: it would decide the same again, for ever. */
export function gotoProblems(file: Part): (Remark & { missing?: string })[] {
  const runs = childParts(file, "run");
  const defaults = fieldsOf(file.fields.postCheckBehaviorDefaults);
  const checks = runs.map((run) => childParts(run, "check"));
  const behavioursIn = (fields: Part["fields"]): Behaviours =>
    Object.fromEntries(
      OUTCOMES.map((outcome) => [
        outcome,
        fields[outcome] === undefined ? undefined : postBehaviour.safeParse(fields[outcome]).data,
      ]),
    );
  const summary = (part: Part): Behaviours & { name?: string } => ({
    name: nameOf(part),
    ...behavioursIn(part.fields),
  });
  const flow: Flow = {
    defaults: behavioursIn(defaults),
    runs: runs.map((run, index) => ({ ...summary(run), checks: checks[index]?.map(summary) ?? [] })),
  };
  const problems: (Remark & { missing?: string })[] = [];

  const movesFrom = (at: Position, kind: string): Move[] => {
    const [run, check] = [runs[at.run], checks[at.run]?.[at.check]];
    const onward = { to: { run: at.run + 1, check: 0 } };
    if (!run) return [];
    if (!check || run.fields.enable === false) return [onward];
    const skipped = run.fields.authorIs || run.fields.itemIs ? [onward] : [];
    if (check.fields.kind !== kind || check.fields.enable === false)
      return [{ to: { ...at, check: at.check + 1 } }, ...skipped];
    const moves = OUTCOMES.flatMap((outcome): Move[] => {
      const behaviour = behaviourAt(flow, at, outcome);
      const to = follow(flow, at, behaviour);
      if (typeof behaviour === "string") return to ? [{ to }] : [];
      const goto = [
        ...([check, run].find(({ fields }) => fields[outcome])?.path ?? ["postCheckBehaviorDefaults"]),
        outcome,
      ];
      const target = echo([behaviour.run, behaviour.check].filter(Boolean).join("."));
      if (!to)
        problems.push({
          path: goto,
          message: `There is no ${behaviour.check ? "check" : "run"} ${target} to go to.`,
          missing: target,
        });
      return to ? [{ to, goto }] : [];
    });
    return [...moves, ...skipped];
  };

  const everywhere = checks.flatMap((inRun, run) => inRun.map((_, check) => ({ run, check })));
  for (const kind of ["submission", "comment"]) {
    for (const path of loopsIn(everywhere, (at) => movesFrom(at, kind))) {
      problems.push({ path, message: "This goto can lead back to a check that has already run, and would never end." });
    }
  }
  return problems;
}

/** A depth-first search with its own stack, since a file can hold thousands of checks in a row. */
function loopsIn(starts: Position[], movesFrom: (at: Position) => Move[]): Path[] {
  const keyOf = ({ run, check }: Position): string => `${run}.${check}`;
  const isBackwards = (from: Position, to: Position): boolean => (to.run - from.run || to.check - from.check) <= 0;
  const depthOnTrail = new Map<string, number | "left">();
  const loops: Path[] = [];
  const trail: { at: Position; moves: Move[]; back?: Path }[] = [];
  const enter = (at: Position): void => {
    depthOnTrail.set(keyOf(at), trail.length);
    trail.push({ at, moves: movesFrom(at) });
  };
  for (const start of starts) {
    if (!depthOnTrail.has(keyOf(start))) enter(start);
    for (let top = trail.at(-1); top; top = trail.at(-1)) {
      const move = top.moves.pop();
      if (!move) {
        depthOnTrail.set(keyOf(top.at), "left");
        trail.pop();
        continue;
      }
      top.back = isBackwards(top.at, move.to) ? move.goto : undefined;
      const depth = depthOnTrail.get(keyOf(move.to));
      if (depth === undefined) enter(move.to);
      else if (depth !== "left") loops.push(trail.findLast(({ back }) => back)?.back ?? []);
    }
  }
  return loops;
}
