import type { Block, Line } from "../../chat/card.ts";
import type { Step } from "../../pipeline/cases/steps.ts";
import type { Item } from "../../reddit/reddit.ts";
import { shorten } from "../../text/shorten.ts";
import type { PlannedAction } from "./action-plans.ts";
import type { CheckResult } from "./engine.ts";
import type { RuleOutcome, RuleResult } from "./rule-results.ts";
import { describeSteps } from "./wording.ts";

const LONGEST_QUOTE = 400;

/** No tick and no cross: they would be read as a verdict on the item, and the wrong way round. */
const MARKS: Record<RuleOutcome, string> = { triggered: "🚩", failed: "⚪", skipped: "⏭️", unavailable: "❓" };
const WORDS: Record<RuleOutcome, string> = {
  triggered: "triggered",
  failed: "not triggered",
  skipped: "skipped",
  unavailable: "unavailable",
};

/** For `/rules test`: each check that the item came to, rule by rule, and what its actions would do. */
export function explainResults(results: readonly CheckResult[], item: Item): Block[][] {
  const explained = new Set<RuleResult>();
  const ruleLines = (result: RuleResult, depth: number): Block[] => {
    const { name, outcome, found, evidence = [], quote, members = [] } = result;
    const again = explained.has(result);
    explained.add(result);
    const line: Line = [
      `${"· ".repeat(depth)}${MARKS[outcome]} `,
      { code: name },
      ` ${WORDS[outcome]}${again ? ", as above" : found && `: ${found}`}`,
    ];
    if (again) return [line];
    const details = outcome === "triggered" ? [...evidence, ...(quote ? [{ quote }] : [])] : [];
    return [line, ...details, ...members.flatMap((member) => ruleLines(member, depth + 1))];
  };
  return results.map(({ name, outcome, filters, rules, actions, inDoubtOf }): Block[] => [
    [`${MARKS[outcome]} `, { bold: name }, ` ${WORDS[outcome]}${filters && `: ${filters}`}`],
    ...rules.flatMap((rule) => ruleLines(rule, 1)),
    ...actions.flatMap((action) => actionLines(action, item)),
    ...(inDoubtOf && actions.length > 0
      ? [[`These would be left to you, since “${inDoubtOf}” comes first and could not be judged.`]]
      : []),
  ]);
}

function actionLines(action: PlannedAction, item: Item): Block[] {
  const { kind, plan, dryRun } = action;
  const quoted = (texts: (string | undefined)[]): Block[] =>
    texts.flatMap((text) => (text ? [{ quote: shorten(text, LONGEST_QUOTE) }] : []));
  if ("alert" in plan) return [["→ Would alert"], ...quoted([plan.alert])];
  if ("unneeded" in plan || "unavailable" in plan)
    return [[`→ No ${kind}: ${"unneeded" in plan ? plan.unneeded : plan.unavailable}`]];
  return [
    [`→ Would ${describeSteps(action, item.id)}${dryRun ? ", but this is a dry run" : ""}`],
    ...quoted("steps" in plan ? plan.steps.map(textIn) : []),
  ];
}

function textIn({ request }: Step): string | undefined {
  if (request.type === "ban") return request.message || request.reason;
  if ("text" in request) return request.text;
  if (request.type === "report") return request.reason;
  return request.type === "reason" ? request.note : undefined;
}
