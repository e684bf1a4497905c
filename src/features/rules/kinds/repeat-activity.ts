import { z } from "zod";
import type { Item } from "../../../reddit/reddit.ts";
import { counting } from "../../../text/counting.ts";
import { type Facts, unlessTimedOut } from "../facts.ts";
import { isRemoved } from "../filters/moderation.ts";
import { inSubreddits, subredditList } from "../filters/subreddit.ts";
import { type TextPattern, textOrRegex } from "../format/patterns.ts";
import { count, isMet } from "../format/thresholds.ts";
import { text } from "../format/values.ts";
import { activityKind, window } from "../format/window.ts";
import { isHostedMedia, linkIdentity } from "../links.ts";
import { applyFilter, loadWindow } from "../load-window.ts";
import { type Entry, runsIn, runsOfItem } from "./repeat-runs.ts";
import { defineRule, linksTo } from "./rule.ts";
import { areAlike } from "./text-likeness.ts";

const BODY_COMPARED = 200;
/** An address, or what a transformation makes of a text, can be of any length. */
const LONGEST_TEXT = 2000;

/** How often in a row an author has said or linked the same. */
export const repeatActivity = defineRule(
  "repeatActivity",
  {
    threshold: count.prefault("> 5"),
    window: window.prefault(100),
    gapAllowance: z.int().min(0).default(0),
    matchScore: z.number().min(0).max(100).default(85),
    minWordCount: z.int().min(0).default(1),
    useSubmissionAsReference: z.boolean().default(true),
    lookAt: activityKind.optional(),
    keepRemoved: z.boolean().optional(),
    caseSensitive: z.boolean().optional(),
    transformations: z
      .array(z.strictObject({ search: textOrRegex("ig", (typed) => typed), replace: text }))
      .default([]),
    include: subredditList.optional(),
    exclude: subredditList.optional(),
  },
  async (options, facts) => {
    const { item } = facts;
    const { threshold, window, minWordCount, gapAllowance, matchScore, caseSensitive } = options;
    const { activities, label } = await loadWindow(window, facts, options.lookAt);
    // In ContextMod, a window's own filter takes the place of the one for what is removed.
    const { keepRemoved = Boolean(window.post?.length) } = options;
    const listed = await applyFilter(activities, { subreddits: inSubreddits(options.include, options.exclude) }, facts);
    const kept = listed.filter((activity) => keepRemoved || !isRemoved(activity, facts));
    const [reference, ...entries] = await entriesOf([item, ...kept], options, facts);

    const links = new Set(entries.flatMap(({ text, title }) => (title === undefined ? [] : text)));
    const isLongEnough = (text: string): boolean =>
      links.has(text) || (text.match(/\S+/g)?.length ?? 0) >= minWordCount;
    const alike = (key: string, text: string): boolean => areAlike(key, text, matchScore, caseSensitive);
    const all = runsIn(entries, { gapAllowance, continues: (key, text) => isLongEnough(text) && alike(key, text) });
    const runs =
      options.useSubmissionAsReference && reference
        ? runsOfItem(all, reference, alike)
        : all.map(({ activities }) => activities);

    const meeting = runs.filter(({ length }) => isMet(threshold, length));
    const holds = meeting.length > 0 && (!threshold.sign.startsWith("<") || meeting.length === runs.length);
    const [longest = []] = runs.toSorted((a, b) => b.length - a.length);
    return {
      holds,
      found: `${counting(longest.length, "repeat")} found (threshold ${threshold.text}: ${holds ? "met" : "not met"})`,
      evidence: linksTo(longest, item),
      data: {
        largestRepeat: longest.length,
        count: longest.length,
        totalTriggeringSets: meeting.length,
        threshold: threshold.text,
        gapAllowance,
        window: label,
        url: item.url,
      },
    };
  },
);

async function entriesOf(
  activities: Item[],
  options: { caseSensitive?: boolean; transformations: { search: TextPattern; replace: string }[] },
  { regexes }: Facts,
): Promise<Entry[]> {
  const cut = (text: string): string => text.slice(0, LONGEST_TEXT);
  const plain = activities.map(entryOf);
  let texts = plain.map(({ text }) => cut(text));
  for (const { search, replace } of options.transformations) {
    const replaced =
      typeof search === "string"
        ? texts.map((text) => text.replaceAll(search, replace))
        : unlessTimedOut(await regexes.replace(search, replace, texts));
    texts = replaced.map(cut);
  }
  if (options.caseSensitive === false) texts = texts.map((text) => text.toLowerCase());
  return plain.map((entry, index) => ({ ...entry, text: texts[index] ?? "" }));
}

function entryOf(activity: Item): Entry {
  const { kind, url, body } = activity;
  const title = kind === "post" ? (activity.title ?? "") : "";
  if (url === null) return { activity, text: title + body.slice(0, BODY_COMPARED) };
  return isHostedMedia(activity) ? { activity, text: title } : { activity, text: linkIdentity(url), title };
}
