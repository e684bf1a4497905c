import { actionsOf } from "./action-plans.ts";
import { afterActions } from "./after-actions.ts";
import type { Facts } from "./facts.ts";
import type { RuleCheck, Run } from "./format/config.ts";
import { behaviourAt, follow, type Position } from "./format/flow.ts";
import type { Rules } from "./format/load.ts";
import { normalName } from "./format/values.ts";
import { RuleResults } from "./rule-results.ts";
import { type CheckResult, filterOutcome, runCheck } from "./run-check.ts";

export type { CheckResult };

/** A check with none of these is there to spare an item, or to send it another way. */
const PUNITIVE_ACTIONS = ["remove", "ban", "report"];
/** These leave the item and its author as later filters would have found them. */
const UNSEEN_ACTIONS = ["report", "alert", "comment", "message"];

/** Takes an item through the rules, and says what each check on its way found and would do. */
export async function evaluate(rules: Rules, facts: Facts, start?: Position): Promise<CheckResult[]> {
  const results = await runChecks(rules, facts, start);
  const triggered = results.filter(({ outcome }) => outcome === "triggered");
  const held = triggered.slice(0, -1).find(({ cardsOnly }) => cardsOnly);
  if (!held) return results;
  // Had that check acted, as by approving, a later one might have passed the item by.
  const ifActed = await runChecks({ ...rules, cardsOnly: new Map() }, facts, start);
  return results.map((result) =>
    ifActed.some(({ name, outcome }) => name === result.name && outcome === result.outcome)
      ? result
      : { ...result, inDoubtOf: result.inDoubtOf ?? held.name },
  );
}

async function runChecks(rules: Rules, atFirst: Facts, start?: Position): Promise<CheckResult[]> {
  // As in ContextMod, a check sees what the earlier ones do to the item.
  let facts = atFirst;
  const ruleResults = new RuleResults(rules, () => facts);
  const results: CheckResult[] = [];
  const kind = facts.item.kind === "post" ? "submission" : "comment";
  const applies = (check: RuleCheck): boolean => check.enable && check.kind === kind;
  const visited = new Set<RuleCheck>();
  let doubt: { name: string; run?: Run } | undefined;
  const doubtAfter = (at: Position, run: Run, check: RuleCheck): typeof doubt => {
    const behaviour = behaviourAt(rules, at, "postTrigger");
    const kinds = actionsOf(check, rules).map(({ kind }) => kind as string);
    // Heavy traffic must not get an item removed that would have been only reported in a quiet hour.
    const hurried = facts.wasHurried?.() ?? false;
    if (kinds.some((kind) => (hurried ? kind === "remove" : PUNITIVE_ACTIONS.includes(kind)))) return undefined;
    if (kinds.some((kind) => (hurried ? !UNSEEN_ACTIONS.includes(kind) : kind === "approve")))
      return { name: check.name };
    if (behaviour === behaviourAt(rules, at, "postFail")) return undefined;
    const leadsElsewhere = run.checks.some((_, check) =>
      (["postTrigger", "postFail"] as const).some(
        (after) => typeof behaviourAt(rules, { ...at, check }, after) === "object",
      ),
    );
    return { name: check.name, run: behaviour === "nextRun" && !leadsElsewhere ? run : undefined };
  };

  let at: Position | undefined = start ?? { run: 0, check: 0 };
  let admittedRun: Run | undefined;
  for (let run = rules.runs[at.run]; at && run; run = rules.runs[at?.run ?? -1]) {
    const check = run.checks[at.check];
    if (!check || !run.enable || check.kind !== kind) {
      at = follow(rules, at, check && run.enable ? "next" : "nextRun");
      continue;
    }
    if (doubt?.run && doubt.run !== run) doubt = undefined;
    const refused =
      run === admittedRun ? undefined : await filterOutcome(run, rules, facts, rules.filterCriteriaDefaults);
    if (refused?.outcome) {
      const index: number = at.run;
      const { outcome, filters } = refused;
      results.push({ name: `Run ${run.name ?? index + 1}`, outcome, filters, rules: [], actions: [], card: false });
      const doubts =
        outcome === "unavailable"
          ? run.checks.map((one, check) => applies(one) && doubtAfter({ run: index, check }, run, one))
          : [];
      doubt ??= doubts.find((one) => one && !one.run) || undefined;
      at = follow(rules, at, "nextRun");
      continue;
    }
    admittedRun = run;
    if (visited.has(check)) break;
    visited.add(check);
    if (!check.enable) {
      at = follow(rules, at, behaviourAt(rules, at, "postFail"), kind);
      continue;
    }

    const result = await runCheck(check, run, rules, facts, ruleResults);
    const namesakes = rules.runs
      .flatMap(({ checks }) => checks)
      .filter((one) => normalName(one.name) === normalName(check.name) && applies(one));
    const name = namesakes[0] === check ? check.name : `${check.name} (${namesakes.indexOf(check) + 1})`;
    results.push({ ...result, name, inDoubtOf: doubt?.name });
    if (!doubt) facts = afterActions(facts, result.actions);
    if (result.outcome === "unavailable" && (!doubt || doubt.run)) doubt = doubtAfter(at, run, check) ?? doubt;
    at = follow(rules, at, behaviourAt(rules, at, result.outcome === "triggered" ? "postTrigger" : "postFail"), kind);
  }
  return results;
}
