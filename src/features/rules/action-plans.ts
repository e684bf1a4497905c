import { shorten } from "../../text/shorten.ts";
import type { Plan, RuleAction } from "./actions/action.ts";
import { afterActions } from "./after-actions.ts";
import { type Facts, orUnavailable, Unavailable } from "./facts.ts";
import type { RuleCheck } from "./format/config.ts";
import type { Rules } from "./format/load.ts";
import { normalName } from "./format/values.ts";
import { type CheckProgress, Templater } from "./templater.ts";
import { testFilters } from "./test-filters.ts";
import { describeSteps } from "./wording.ts";

const SHORT_BODY = 100;

export interface PlannedAction {
  kind: string;
  dryRun: boolean;
  plan: Plan | { unavailable: string };
}

export function actionsOf({ actions }: RuleCheck, { named }: Rules): RuleAction[] {
  return actions
    .flatMap((entry) => (typeof entry === "string" ? (named.action.get(normalName(entry)) ?? []) : entry))
    .filter(({ enable }) => enable);
}

/** Works out what a triggered check's actions come to. It does none of them. */
export async function planActions(
  actions: readonly RuleAction[],
  rules: Rules,
  facts: Facts,
  found: Omit<CheckProgress, "actions" | "actionSummary">,
): Promise<PlannedAction[]> {
  const progress: CheckProgress = { ...found, actions: Object.create(null), actionSummary: [] };
  const templater = new Templater(facts, progress, rules.footer);
  const planned: PlannedAction[] = [];
  const plan = async (action: RuleAction): Promise<Plan> => {
    const present = afterActions(facts, planned);
    const admitted = await testFilters(action, rules, present);
    return admitted.holds ? action.plan(present, templater) : { unneeded: admitted.found };
  };
  for (const action of actions) {
    const { kind, name = kind, dryRun } = action;
    const result = await plan(action).catch(orUnavailable);
    const one = { kind, dryRun, plan: result instanceof Unavailable ? { unavailable: result.message } : result };
    planned.push(one);
    const success = !("unneeded" in one.plan || "unavailable" in one.plan);
    progress.actions[normalName(name)] = { ...forTemplates(one, facts.item.id), kind, name, dryRun, success };
    progress.actionSummary.push(`${name} ${success ? "✓" : "✘"}`);
  }
  return planned;
}

function forTemplates(action: PlannedAction, itemId: string): Record<string, unknown> {
  const { plan } = action;
  if ("unneeded" in plan) return { result: plan.unneeded };
  if ("unavailable" in plan) return { result: plan.unavailable };
  const request = "steps" in plan ? plan.steps[0]?.request : undefined;
  const term = request?.type === "ban" && {
    duration: request.days ? `${request.days} days` : "permanent",
    permanent: !request.days,
  };
  const body = (request?.type === "comment" || request?.type === "submit") && request.text;
  return {
    ...request,
    ...term,
    ...(body && { body, bodyShort: shorten(body, SHORT_BODY) }),
    result: describeSteps(action, itemId),
  };
}
