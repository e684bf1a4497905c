import { describeProblem, type Problem } from "../../input/formats/tree.ts";
import { VERBS } from "../../pipeline/cases/wording.ts";
import { counting } from "../../text/counting.ts";
import type { PlannedAction } from "./action-plans.ts";
import { describeChange } from "./dispatches/change.ts";
import type { Rules } from "./format/load.ts";

const MOST_PROBLEMS = 8;

/** For a notice. */
export function listProblems(problems: readonly Problem[]): string {
  const shown = problems.slice(0, MOST_PROBLEMS).map(describeProblem);
  const more = problems.length - shown.length;
  return [...shown, ...(more > 0 ? [`And ${more} more: modroom rules check lists all.`] : [])].join(" · ");
}

/** Lines move with every edit, so warnings are told apart by key and message. If a sort has grown, all of it is named. */
export function freshWarnings(warnings: readonly Problem[], known: readonly Problem[] = []): Problem[] {
  const sortOf = ({ path, message }: Problem): string =>
    `${path.split(".").at(-1)} ${message}`.replace(/\[\d+\]|, line \d+/g, "");
  const [now, before] = [warnings.map(sortOf), known.map(sortOf)];
  const countIn = (sorts: string[], sort?: string): number => sorts.filter((one) => one === sort).length;
  return warnings.filter((_, index) => countIn(now, now[index]) > countIn(before, now[index]));
}

export function describeRules({ runs }: Rules): string {
  const checks = runs.flatMap((run) => run.checks);
  const onPosts = checks.filter(({ kind }) => kind === "submission").length;
  return `${counting(checks.length, "check")} (${onPosts} on posts, ${checks.length - onPosts} on comments)`;
}

/** Like `remove it and comment`. */
export function describeSteps({ plan }: PlannedAction, ownItemId: string): string {
  if ("change" in plan) return describeChange(plan.change, ownItemId);
  const steps = "steps" in plan ? plan.steps : [];
  return steps
    .map(({ request, itemId = ownItemId }) => {
      const term =
        request.type === "ban" ? (request.days ? ` for ${counting(request.days, "day")}` : " permanently") : "";
      const how = request.type === "remove" && request.spam ? " as spam" : term;
      return `${VERBS[request.type].plain}${how}${itemId === ownItemId || request.type === "mark" ? "" : ` (${itemId})`}`;
    })
    .join(" and ");
}
