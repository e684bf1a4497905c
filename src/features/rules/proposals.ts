import type { Line } from "../../chat/card.ts";
import type { Proposal } from "../../pipeline/cases/findings.ts";
import type { Item } from "../../reddit/reddit.ts";
import { shorten } from "../../text/shorten.ts";
import type { PlannedAction } from "./action-plans.ts";
import { removalFalls } from "./after-actions.ts";
import type { CheckResult } from "./engine.ts";
import { leafRules } from "./rule-results.ts";
import { RULES_CHECK } from "./settings.ts";
import { describeSteps } from "./wording.ts";

const MOST_RULES = 6;
const LONGEST_LINE = 300;

/** Such a check has found nothing yet, and gets no card: a click on one would keep the later check from acting. */
export function onlyDispatches({ actions }: CheckResult, dryFile = false): boolean {
  const isQuiet = ({ kind, plan, dryRun }: PlannedAction): boolean =>
    ["dispatch", "cancelDispatch"].includes(kind) && ("unneeded" in plan || ("change" in plan && (dryFile || !dryRun)));
  return actions.length > 0 && actions.every(isQuiet);
}

/** A triggered check as a finding with its writes. With `heldBecause`, it has none. */
export function propose(result: CheckResult, item: Item, heldBecause?: string | null): Proposal {
  const { name, description, rules, actions, filters, inDoubtOf } = result;
  const allTriggered = leafRules(rules, ({ outcome }) => outcome === "triggered");
  const triggered = allTriggered.slice(0, MOST_RULES);
  const writing = actions.filter(({ plan, dryRun }) => "steps" in plan || ("change" in plan && dryRun));
  const heldBack = writing.filter(
    ({ kind, dryRun }) => dryRun || heldBecause || inDoubtOf || (removalFalls(actions) && kind !== "report"),
  );
  const steps = writing.flatMap((action) =>
    "steps" in action.plan && !heldBack.includes(action) ? action.plan.steps : [],
  );
  const alerts = actions.flatMap(({ plan }) => ("alert" in plan ? plan.alert : []));
  const failures = actions.flatMap(({ kind, plan }): Line[] =>
    "unavailable" in plan ? [[`⚠️ The ${kind} action did not run: ${plan.unavailable}.`]] : [],
  );
  const why = inDoubtOf
    ? `“${inDoubtOf}” comes first and could not be judged`
    : heldBack.some(({ dryRun }) => dryRun)
      ? "this is a dry run"
      : (heldBecause ?? "the removal did not run");
  const withheld: Line[] =
    heldBack.length > 0
      ? [[`👁️ It would ${heldBack.map((action) => describeSteps(action, item.id)).join(", ")}, but ${why}.`]]
      : [];
  const approves = steps.some(({ request, itemId = item.id }) => request.type === "approve" && itemId === item.id);
  return {
    finding: {
      check: `${RULES_CHECK}:${name}`,
      summary: `Rules: ${name}`,
      alert:
        result.card ||
        alerts.length + failures.length > 0 ||
        (Boolean(inDoubtOf ?? heldBecause) && heldBack.some(({ dryRun }) => !dryRun)),
      settled: approves && alerts.length === 0 ? true : undefined,
      evidence: [
        ...withheld,
        ...failures,
        ...(description ? [[shorten(description, LONGEST_LINE)]] : []),
        ...(triggered.length === 0 && filters ? [[shorten(filters, LONGEST_LINE)]] : []),
        ...triggered.flatMap(({ name, found, evidence = [] }): Line[] => [
          [{ code: name }, ` ${shorten(found, LONGEST_LINE)}`],
          ...evidence,
        ]),
      ],
      quotes: [...alerts, ...triggered.map(({ quote }) => quote)].filter((text): text is string => Boolean(text)),
    },
    actions: [],
    steps,
    evenIfFiltered: true,
    readsText: true,
    fromRemovals: allTriggered.some(({ fromScore }) => fromScore),
  };
}
