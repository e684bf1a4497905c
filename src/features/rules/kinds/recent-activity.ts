import { z } from "zod";
import type { Item } from "../../../reddit/reddit.ts";
import { counting } from "../../../text/counting.ts";
import { type Facts, Unavailable } from "../facts.ts";
import { includeFilter } from "../filters/filter.ts";
import { commentCriteria, postCriteria } from "../filters/item.ts";
import { inSubreddits, subredditList } from "../filters/subreddit.ts";
import { count, countOrShare, isMet, percentOf } from "../format/thresholds.ts";
import { oneOrMore } from "../format/values.ts";
import { activityKind, window } from "../format/window.ts";
import { linkIdentity } from "../links.ts";
import { applyFilter, loadWindow } from "../load-window.ts";
import { defineRule, joinCriteria, linksTo, type Measurement } from "./rule.ts";

const criterion = z.strictObject({
  threshold: countOrShare.prefault(">= 1"),
  subreddits: subredditList.optional(),
  subredditThreshold: countOrShare.optional(),
  karma: count.optional(),
  submissionState: postCriteria.transform((state) => includeFilter([state])).optional(),
  commentState: commentCriteria.transform((state) => includeFilter([state])).optional(),
});

/** How active an author has lately been in certain subreddits. */
export const recentActivity = defineRule(
  "recentActivity",
  {
    thresholds: oneOrMore(criterion).refine((list) => list.length > 0, "at least one entry"),
    window: window.prefault(15),
    lookAt: activityKind.optional(),
    useSubmissionAsReference: z.boolean().optional(),
    imageDetection: z
      .looseObject({ enable: z.literal(false, "false, since Modroom does not compare images").optional() })
      .optional(),
  },
  async (options, facts) => {
    const { item } = facts;
    const { useSubmissionAsReference: byLink = item.kind === "post" } = options;
    const link = item.url && linkIdentity(item.url);
    // As in ContextMod, an item without a link then has nothing that counts.
    const { activities = [], label = "0 Items" } =
      byLink && !link ? {} : await loadWindow(options.window, facts, options.lookAt, true);
    const considered = byLink
      ? activities.filter(({ id, url }) => id !== item.id && url && linkIdentity(url) === link)
      : activities;
    const measured = await joinCriteria("OR", options.thresholds, (one) => measure(one, considered, facts));
    const scope = link ? "with this link" : "it has no link, and useSubmissionAsReference is on";
    const found = byLink ? `${scope}: ${measured.found}` : measured.found;
    return { ...measured, found, data: { ...measured.data, window: label, summary: found } };
  },
);

async function measure(options: z.output<typeof criterion>, activities: Item[], facts: Facts): Promise<Measurement> {
  const { threshold, subredditThreshold, karma } = options;
  const counted = await applyFilter(activities, { ...options, subreddits: inSubreddits(options.subreddits) }, facts);
  const subredditsOf = (list: Item[]): string[] => [...new Set(list.map(({ subreddit }) => subreddit))];
  const subreddits = subredditsOf(counted);
  const combinedKarma = counted.reduce((sum, { score }) => sum + (score ?? 0), 0);
  const enough =
    isMet(threshold, counted.length, activities.length) &&
    (!subredditThreshold || isMet(subredditThreshold, subreddits.length, subredditsOf(activities).length));
  if (enough && karma && counted.some(({ score }) => score === null))
    throw new Unavailable("Reddit hides some of the scores");

  const share = percentOf(counted.length, activities.length);
  const found = [
    `${counted.length} of ${counting(activities.length, "activity", "activities")} (${threshold.percent ? `${share}; ` : ""}threshold ${threshold.text})`,
    `in ${counting(subreddits.length, "subreddit")}${subredditThreshold ? ` (threshold ${subredditThreshold.text})` : ""}`,
    ...(karma ? [`with ${combinedKarma} karma (threshold ${karma.text})`] : []),
  ];
  return {
    holds: enough && (!karma || isMet(karma, combinedKarma)),
    found: found.join(" "),
    evidence: linksTo(counted, facts.item),
    data: {
      totalCount: counted.length,
      subCount: subreddits.length,
      subSummary: subreddits.join(", "),
      threshold: threshold.text,
      testValue: threshold.percent ? share : counted.length,
      karmaThreshold: karma?.text,
      combinedKarma,
    },
  };
}
