import { SECOND } from "../../input/durations.ts";
import type { Proposal } from "../../pipeline/cases/findings.ts";
import type { Subject } from "../../pipeline/check.ts";
import { isFilter } from "../../text/reddit-site.ts";
import { actionsOf } from "./action-plans.ts";
import { type CheckResult, evaluate } from "./engine.ts";
import type { Rules } from "./format/load.ts";
import { itemAsOf } from "./past-items.ts";
import { onlyDispatches, propose } from "./proposals.ts";
import { leafRules } from "./rule-results.ts";
import { sourcesFor } from "./sources.ts";
import { type Past, storedFacts } from "./stored-facts.ts";

export interface TriedRules {
  /** The checks that triggered and would show or do something. */
  found: {
    check: string;
    proposal: Proposal;
    /** The actions that would really run. A dispatch is only named: the item does not come back. */
    kinds: string[];
    /** It only dispatches, which makes no finding. */
    caseless: boolean;
  }[];
  unavailable: { check: string; reason: string }[];
}

/** What the rules would have made of an item at `subject.now`. Undefined if their checks and polling leave it out. */
export async function tryRules(rules: Rules, subject: Subject, past: Past): Promise<TriedRules | undefined> {
  const { id, author, kind } = subject.item;
  const item = { ...((await itemAsOf(past.db, { id, known: subject.now })) ?? subject.item), author };
  const asNew = sourcesFor(rules, kind, "new");
  const queued = item.traits.reports.length > 0 || (item.removedBy !== null && isFilter(item.removedBy));
  const sources = [...asNew, ...(queued ? sourcesFor(rules, kind, "queue", asNew.length > 0) : [])];
  if (sources.length === 0) return undefined;

  const results = new Map<string, CheckResult>();
  for (const delayS of new Set(sources.map(({ delayUntil }) => delayUntil))) {
    const polls = sources.flatMap(({ pollOn, delayUntil }) => (delayUntil === delayS ? pollOn : []));
    const now = new Date(Math.max(+subject.now, +item.createdAt + delayS * SECOND));
    for (const result of await evaluate(rules, storedFacts(past, { ...subject, item }, polls, now)))
      if (results.get(result.name)?.outcome !== "triggered")
        results.set(result.name, withPresumedActions(result, rules, past));
  }
  const found = [...results.values()].flatMap((result) => {
    if (result.outcome !== "triggered") return [];
    const proposal = propose(result, item);
    const kinds = kindsThatRun(result, proposal);
    const caseless = onlyDispatches(result, rules.dryRun);
    const matters = caseless ? kinds.length > 0 : proposal.finding.alert || result.actions.length > 0;
    return matters ? { check: result.name, proposal, kinds, caseless } : [];
  });
  const unavailable = [...results.values()].flatMap((result) =>
    reasonsIn(result).map((reason) => ({ check: result.name, reason })),
  );
  return { found, unavailable };
}

/**
 * An action with no condition of its own needs Reddit only for its wording, or to avoid writing a note twice. In
 * force it would run, so it counts, with no steps.
 */
function withPresumedActions(result: CheckResult, rules: Rules, { lacks }: Past): CheckResult {
  const hasConditions = (kind: string): boolean =>
    rules.runs
      .flatMap(({ checks }) => checks.flatMap((check) => actionsOf(check, rules)))
      .filter((action) => action.kind === kind)
      .some(
        (one) =>
          one.authorIs || one.itemIs || ("existingNoteCheck" in one && typeof one.existingNoteCheck === "function"),
      );
  const actions = result.actions.map((action) =>
    "unavailable" in action.plan && action.plan.unavailable.startsWith(lacks) && !hasConditions(action.kind)
      ? { ...action, plan: { steps: [] } }
      : action,
  );
  return { ...result, actions };
}

/** A dry run does nothing, and the proposal leaves out what else is held back. */
function kindsThatRun({ actions, inDoubtOf }: CheckResult, { steps = [] }: Proposal): string[] {
  const running = actions.filter(({ plan, dryRun }) =>
    "steps" in plan && plan.steps.length > 0
      ? plan.steps.some((step) => steps.includes(step))
      : !("unavailable" in plan || "unneeded" in plan || dryRun || inDoubtOf),
  );
  return [...new Set(running.map(({ kind }) => kind))];
}

function reasonsIn({ outcome, rules, filters, actions }: CheckResult): string[] {
  if (outcome !== "unavailable") return actions.flatMap(({ plan }) => ("unavailable" in plan ? plan.unavailable : []));
  const causes = leafRules(rules, ({ outcome }) => outcome === "unavailable").map(({ found }) => found);
  return [...new Set(causes.length > 0 ? causes : [filters])];
}
