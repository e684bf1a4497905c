import { z } from "zod";
import { footer, type RuleAction } from "../actions/action.ts";
import { ACTION_KINDS, ACTIONS_NOT_BUILT } from "../actions/all-actions.ts";
import { POLL_SOURCES } from "../facts.ts";
import { RULE_KINDS, RULES_NOT_BUILT } from "../kinds/all-rules.ts";
import type { Rule } from "../kinds/rule.ts";
import type { Condition } from "../logic.ts";
import { postBehaviour } from "./flow.ts";
import { filters, type Runnable, runnable } from "./runnable.ts";
import { condition, either, name, text, wholeMessage } from "./values.ts";

/** Keys that only tune ContextMod's own process. They load, with a note. */
export const IGNORED_AT_TOP = [
  "caching",
  "credentials",
  "databaseStatistics",
  "nickname",
  "notifications",
  "queue",
  "retention",
  "sharing",
];

export interface RuleSet extends Runnable {
  condition: Condition;
  rules: RuleEntry[];
}

/** A string is the name of a rule or rule set that stands elsewhere in the file. */
export type RuleEntry = string | Rule | RuleSet;

function unknownKind(what: string, notBuilt: readonly string[]): z.core.$ZodErrorMap<z.core.$ZodIssueInvalidUnion> {
  return (issue) => {
    if (issue.code !== "invalid_union") return undefined;
    const { kind } = issue.input as Record<string, unknown>;
    const kinds = (issue as { options?: unknown[] }).options?.join(", ");
    if (notBuilt.includes(kind as string)) return wholeMessage(`Modroom has no ${kind} ${what}. It has ${kinds}.`);
    return `one of ${kinds}`;
  };
}

const rule = z.discriminatedUnion("kind", RULE_KINDS, { error: unknownKind("rule", RULES_NOT_BUILT) });

export const ruleEntry: z.ZodType<RuleEntry> = either([
  z.string(),
  rule,
  z.strictObject({ ...runnable, condition: condition.default("AND"), rules: z.array(z.lazy(() => ruleEntry)).min(1) }),
]).meta({ id: "rule" });

export const action: z.ZodType<RuleAction> = z
  .discriminatedUnion("kind", ACTION_KINDS, { error: unknownKind("action", ACTIONS_NOT_BUILT) })
  .meta({ id: "action" });

const behaviours = { postTrigger: postBehaviour.optional(), postFail: postBehaviour.optional() };
const merging = z.enum(["merge", "replace"]).default("merge");
const filterDefaults = z.strictObject({ ...filters, authorIsBehavior: merging, itemIsBehavior: merging });

const check = z
  .strictObject({
    ...runnable,
    ...behaviours,
    name,
    kind: z.enum(["submission", "comment"]),
    description: text.optional(),
    condition: condition.default("AND"),
    rules: z.array(ruleEntry).default([]),
    actions: z.array(either([z.string(), action])).default([]),
    dryRun: z.boolean().optional(),
    card: z
      .boolean()
      .default(true)
      .describe("Modroom's own: false keeps this check out of the channel unless an action fails."),
    notifyOnTrigger: z.boolean().optional(),
    cacheUserResult: z
      .strictObject({
        enable: z.boolean().optional(),
        ttl: z.number().optional(),
        runActions: z.boolean().optional(),
      })
      .refine(({ enable, runActions }) => !enable || runActions !== false, {
        path: ["runActions"],
        error: wholeMessage(
          "Modroom judges each comment by itself, so it cannot hold back actions for a cached result.",
        ),
      })
      .optional(),
  })
  .meta({ id: "check" });

const run = z.strictObject({
  ...runnable,
  ...behaviours,
  dryRun: z.boolean().optional(),
  filterCriteriaDefaults: filterDefaults.optional(),
  checks: z.array(check),
});

const LONGEST_DELAY_S = 86_400;
const source = z.enum(POLL_SOURCES);
const polled = either([
  source.transform((pollOn) => ({ pollOn, delayUntil: 0 })),
  z.strictObject({
    pollOn: source,
    delayUntil: z.int().min(0).max(LONGEST_DELAY_S).default(0),
    interval: z.number().optional(),
    limit: z.number().optional(),
  }),
]);

const fullFile = z
  .strictObject({
    $schema: z.string().optional(),
    ...Object.fromEntries(
      IGNORED_AT_TOP.map((key) => [key, z.unknown().describe("Only tunes ContextMod. Ignored.").optional()]),
    ),
    runs: z.array(run).optional(),
    checks: z.array(check).optional(),
    // Unlike ContextMod's default, this includes comments: nobody writes a comment check for it not to run.
    polling: z.array(polled).min(1).prefault(["newSub", "unmoderated", "newComm"]),
    dryRun: z.boolean().optional(),
    footer: footer.optional(),
    filterCriteriaDefaults: filterDefaults.optional(),
    postCheckBehaviorDefaults: z.strictObject(behaviours).optional(),
  })
  .refine(({ runs, checks }) => runs ?? checks, wholeMessage("The file has neither runs nor checks."))
  .refine(({ runs, checks }) => !(runs?.length && checks?.length), {
    path: ["checks"],
    error: wholeMessage("A file has runs or checks, not both."),
  });

export const listOfRuns = z.array(run).transform((runs) => ({ ...fullFile.parse({ runs: [] }), runs }));

export const rulesFile = either([
  fullFile,
  z.array(check).transform((checks) => ({ ...fullFile.parse({ checks: [] }), checks })),
]);

/** An include can stand in for any of these. */
export const INCLUDABLE: readonly unknown[] = [run, check, ruleEntry, action];

export type RulesFile = z.output<typeof fullFile>;
export type Run = z.output<typeof run>;
export type RuleCheck = z.output<typeof check>;
export type FilterDefaults = z.output<typeof filterDefaults>;
