import { actionsOf, type PlannedAction, planActions } from "./action-plans.ts";
import { afterActions } from "./after-actions.ts";
import { type Facts, orUnavailable, Unavailable } from "./facts.ts";
import type { FilterDefaults, RuleCheck, Run } from "./format/config.ts";
import { behaviourAt, follow, type Position } from "./format/flow.ts";
import type { Rules } from "./format/load.ts";
import type { Filters } from "./format/runnable.ts";
import { normalName } from "./format/values.ts";
import { leafRules, type RuleOutcome, type RuleResult, RuleResults } from "./rule-results.ts";
import { testFilters } from "./test-filters.ts";

export interface CheckResult {
  /** Unique among the results. For a run whose filters stopped it, the run's name. */
  name: string;
  description?: string;
  outcome: RuleOutcome;
  /** What its filters found. */
  filters: string;
  rules: RuleResult[];
  actions: PlannedAction[];
  card: boolean;
  /** An earlier check that could not be judged, and might have kept this one from running. */
  inDoubtOf?: string;
}

/** A check with none of these is there to spare an item, or to send it another way. */
const PUNITIVE_ACTIONS = ["remove", "ban", "report"];

/** Takes an item through the rules, and says what each check on its way found and would do. */
export async function evaluate(rules: Rules, atFirst: Facts, start?: Position): Promise<CheckResult[]> {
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
    const spares = !actionsOf(check, rules).some(({ kind }) => PUNITIVE_ACTIONS.includes(kind));
    if (!spares || behaviour === behaviourAt(rules, at, "postFail")) return undefined;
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

/** Without an outcome, the filters passed. */
async function filterOutcome(
  own: Filters,
  rules: Rules,
  facts: Facts,
  defaults?: FilterDefaults,
): Promise<{ outcome?: RuleOutcome; filters: string }> {
  const admitted = await testFilters(own, rules, facts, defaults).catch(orUnavailable);
  if (admitted instanceof Unavailable) return { outcome: "unavailable", filters: admitted.message };
  return { outcome: admitted.holds ? undefined : "skipped", filters: admitted.found };
}

async function runCheck(
  check: RuleCheck,
  run: Run,
  rules: Rules,
  facts: Facts,
  ruleResults: RuleResults,
): Promise<Omit<CheckResult, "name">> {
  const defaults = run.filterCriteriaDefaults ?? rules.filterCriteriaDefaults;
  const { outcome: refused, filters } = await filterOutcome(check, rules, facts, defaults);
  const common = { description: check.description, card: check.card, filters };
  if (refused) return { ...common, outcome: refused, rules: [], actions: [] };

  const { outcome, members } =
    check.rules.length > 0
      ? await ruleResults.ofAll(check.condition, check.rules)
      : { outcome: "triggered" as const, members: [] };
  if (outcome !== "triggered") return { ...common, outcome, rules: members, actions: [] };

  const ruleSummary = leafRules(members).map(
    ({ name, outcome, found }) => `${name} ${outcome === "triggered" ? "✓" : "✘"} ${found}`,
  );
  const planned = await planActions(actionsOf(check, rules), rules, facts, {
    check: check.name,
    rules: ruleResults.data,
    ruleSummary,
  });
  const unknownKey = rules.cardsOnly.get(check);
  const dryRun = Boolean(rules.dryRun || run.dryRun || check.dryRun || unknownKey);
  const actions = planned.map((action) => ({ ...action, dryRun: dryRun || action.dryRun }));
  const held = unknownKey && {
    card: true,
    description: `This check only makes cards until the unknown key on line ${unknownKey} of the rules is mended.`,
  };
  return { ...common, ...held, outcome, rules: members, actions };
}
