import { z } from "zod";
import { markOf } from "../../../pipeline/cards/masking.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { counting } from "../../../text/counting.ts";
import type { Matches } from "../../../text/regex-thread.ts";
import { type Facts, unlessTimedOut } from "../facts.ts";
import { count, countOrShare, isMet, type Threshold } from "../format/thresholds.ts";
import { condition, either, text } from "../format/values.ts";
import { activityKind, window } from "../format/window.ts";
import { loadWindow } from "../load-window.ts";
import { patternOf, patternSource } from "./pattern-source.ts";
import { defineRule, joinCriteria, linksTo, type Measurement } from "./rule.ts";

const MOST_SAMPLES = 3;
const off = z.literal([null, "null"]).transform(() => null);

const criterion = z.strictObject({
  name: text.optional(),
  regex: patternSource,
  testOn: z.array(z.enum(["title", "body", "url"])).optional(),
  matchThreshold: count.prefault("> 0"),
  activityMatchThreshold: either([countOrShare, off]).prefault("> 0"),
  totalMatchThreshold: either([count, off]).default(null),
  mustMatchCurrent: z.boolean().default(false),
  window: window.optional(),
  lookAt: activityKind.optional(),
});
type Criterion = Omit<z.output<typeof criterion>, "regex"> & { regex: RegExp };
type Searched = Matches & { activity: Item };

/** What an item says, and what its author has said before. */
export const regex = defineRule(
  "regex",
  { criteria: z.array(criterion).min(1), condition: condition.default("OR") },
  ({ criteria, condition }, facts, _, pages) =>
    joinCriteria(condition, criteria, async (one) =>
      measure({ ...one, regex: await patternOf(one.regex, facts, pages) }, facts),
    ),
);

async function measure(options: Criterion, facts: Facts): Promise<Measurement> {
  const { item } = facts;
  const { matchThreshold, activityMatchThreshold: ofActivities, totalMatchThreshold: ofTotal, window } = options;
  const own = await search([item], options, facts);
  const ownCount = sum(own);
  const ownMatches = isMet(matchThreshold, ownCount);
  // More history can only raise a count, so it cannot undo "at least".
  const isSettled = (threshold: Threshold | null, value: number): boolean =>
    threshold !== null && !threshold.percent && threshold.sign.startsWith(">") && isMet(threshold, value);
  const barred = options.mustMatchCurrent && !ownMatches;
  const readsHistory =
    window &&
    (ofActivities || ofTotal) &&
    !barred &&
    !isSettled(ofActivities, Number(ownMatches)) &&
    !isSettled(ofTotal, ownCount);
  const loaded = readsHistory ? await loadWindow(window, facts, options.lookAt) : undefined;
  const others = loaded?.activities.filter(({ id }) => id !== item.id) ?? [];
  const searched = [...own, ...(await search(others, options, facts))];

  const matching = searched.filter(({ count }) => isMet(matchThreshold, count)).map(({ activity }) => activity);
  const matchCount = sum(searched);
  // As in ContextMod, a share is of the other activities, and the item's own match comes on top.
  const met =
    ofActivities || ofTotal
      ? (ofActivities !== null &&
          isMet(ofActivities, matching.length, others.length) &&
          (!ofActivities.percent || others.length > 0)) ||
        (ofTotal !== null && isMet(ofTotal, matchCount))
      : ownMatches;
  const against = (threshold: Threshold | null): string => (threshold ? ` (threshold ${threshold.text})` : "");
  const found = loaded
    ? `${counting(matchCount, "match", "matches")}${against(ofTotal)} in ${matching.length} of ${searched.length} activities${against(ofActivities)}`
    : `${counting(matchCount, "match", "matches")} in this ${item.kind}${against(matchThreshold)}`;
  const matches = samplesOf(searched);
  // The card is masked by its own item's mark, so it must not quote another item that has one.
  const shown = samplesOf(searched.filter(({ activity }) => activity.id === item.id || !markOf(activity)));
  return {
    holds: met,
    found: options.name ? `${options.name}: ${found}` : found,
    evidence: linksTo(matching, item),
    quote: shown.length > 0 ? `Matched ${inQuotes(shown)}` : undefined,
    data: {
      matchCount,
      activitiesMatchedCount: matching.length,
      matches,
      matchSample: inQuotes(matches),
      window: loaded?.label ?? "1 Item",
    },
  };
}

function samplesOf(searched: readonly Searched[]): string[] {
  return searched.flatMap(({ first }) => first || []).slice(0, MOST_SAMPLES);
}

function inQuotes(samples: readonly string[]): string {
  return samples.map((sample) => `"${sample}"`).join(", ");
}

function sum(results: readonly Matches[]): number {
  return results.reduce((total, { count }) => total + count, 0);
}

async function search(activities: Item[], { regex, testOn }: Criterion, { regexes }: Facts): Promise<Searched[]> {
  if (activities.length === 0) return [];
  const parts = activities.map((activity) => textsOf(activity, testOn));
  const results = unlessTimedOut(await regexes.search(regex, parts.flat()));
  return activities.map((activity, index) => {
    const own = results.splice(0, parts[index]?.length);
    return { activity, count: sum(own), first: own.find(({ first }) => first)?.first };
  });
}

function textsOf(activity: Item, testOn: Criterion["testOn"]): string[] {
  if (activity.kind === "comment") return [activity.body];
  // ContextMod never reads the text under a link, so here it is read only if the file asks for it.
  const parts = testOn ?? (activity.url === null ? (["title", "body"] as const) : (["title"] as const));
  return [...new Set(parts)].flatMap((part) => {
    const text = activity[part];
    return text === null || (text === "" && activity.url !== null) ? [] : [text];
  });
}
