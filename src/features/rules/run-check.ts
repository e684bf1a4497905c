import { actionsOf, type PlannedAction, planActions } from "./action-plans.ts";
import { type Facts, orUnavailable, Unavailable } from "./facts.ts";
import type { FilterDefaults, RuleCheck, Run } from "./format/config.ts";
import type { Rules } from "./format/load.ts";
import type { Filters } from "./format/runnable.ts";
import { leafRules, type RuleOutcome, type RuleResult, type RuleResults } from "./rule-results.ts";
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
  /** It triggered, but an unknown key keeps it from acting. */
  cardsOnly?: boolean;
  /** An earlier check that could not be judged, and might have kept this one from running. */
  inDoubtOf?: string;
}

/** Without an outcome, the filters passed. */
export async function filterOutcome(
  own: Filters,
  rules: Rules,
  facts: Facts,
  defaults?: FilterDefaults,
): Promise<{ outcome?: RuleOutcome; filters: string }> {
  const admitted = await testFilters(own, rules, facts, defaults).catch(orUnavailable);
  if (admitted instanceof Unavailable) return { outcome: "unavailable", filters: admitted.message };
  return { outcome: admitted.holds ? undefined : "skipped", filters: admitted.found };
}

export async function runCheck(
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
  const dryRun = Boolean(rules.dryRun || run.dryRun || check.dryRun);
  // Holding back a cancellation would let the removal that it calls off go ahead.
  const isHeld = ({ kind }: PlannedAction): boolean => Boolean(unknownKey) && kind !== "cancelDispatch";
  const actions = planned.map((action) => ({ ...action, dryRun: dryRun || isHeld(action) || action.dryRun }));
  const held = unknownKey && {
    card: true,
    cardsOnly: true,
    description: `This check only makes cards until the unknown key on line ${unknownKey} of the rules is mended.`,
  };
  return { ...common, ...held, outcome, rules: members, actions };
}
