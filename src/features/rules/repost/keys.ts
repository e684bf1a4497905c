import { z } from "zod";
import { textOrRegex } from "../format/patterns.ts";
import { age } from "../format/spans.ts";
import { count } from "../format/thresholds.ts";
import { condition, either, oneOrMore, text, wholeMessage } from "../format/values.ts";
import { window } from "../format/window.ts";

const NO_EXTERNAL = "Modroom asks no host but Reddit, so it cannot search on external (YouTube).";

const searchKind = z.enum(["title", "url", "duplicates", "crossposts"]);
const transformations = z.array(z.strictObject({ search: textOrRegex("ig", (typed) => typed), replace: text }));

const comparing = {
  matchScore: z.number().min(0).max(100).optional(),
  minWordCount: z.int().min(0).optional(),
  caseSensitive: z.boolean().optional(),
  transformations: transformations.optional(),
  transformationsActivity: transformations.optional(),
};

const search = z.strictObject({ kind: oneOrMore(searchKind), window: window.optional(), ...comparing });

const joined = condition.default("AND");
const timeTests = z.array(z.strictObject({ testOn: z.enum(["newest", "oldest", "any", "all"]), condition: age }));

const occurrence = z.strictObject({
  count: z.strictObject({ condition: joined, test: z.array(count) }).optional(),
  time: z.strictObject({ condition: joined, test: timeTests }).optional(),
});

export const repostCriterion = z.strictObject({
  searchOn: z
    .array(z.preprocess(refuseExternal, either([searchKind.transform((kind): Search => ({ kind: [kind] })), search])))
    .optional(),
  window: window.prefault(20),
  ...comparing,
  maxRedditItems: z.int().min(1).default(50),
  maxExternalItems: z.number().optional(),
  occurrences: z
    .strictObject({ condition: joined, criteria: z.array(occurrence).prefault([{ count: { test: ["> 0"] } }]) })
    .prefault({}),
  occurredAt: z.strictObject({ condition: joined, criteria: timeTests }).optional(),
});

function refuseExternal(entry: unknown, context: z.RefinementCtx): unknown {
  if ([entry, Object(entry).kind].flat().includes("external"))
    context.addIssue({ code: "custom", message: wholeMessage(NO_EXTERNAL), input: entry });
  return entry;
}

export type Search = z.output<typeof search>;
export type RepostCriterion = z.output<typeof repostCriterion>;
export type TimeTest = z.output<typeof timeTests>[number];
export type Transformations = z.output<typeof transformations>;
