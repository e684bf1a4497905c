import { z } from "zod";
import type { Item } from "../../../reddit/reddit.ts";
import type { Facts } from "../facts.ts";
import type { Filter } from "../filters/filter.ts";
import { inSubreddits, subredditList } from "../filters/subreddit.ts";
import { countOrShare, isMet, percentOf, splitThreshold, type Threshold } from "../format/thresholds.ts";
import { condition, readAs, text } from "../format/values.ts";
import { window } from "../format/window.ts";
import { applyFilter, loadWindow } from "../load-window.ts";
import type { Evaluation } from "../logic.ts";
import { defineRule, joinCriteria, type Measurement, tooFewActivities } from "./rule.ts";

const commentThreshold = readAs('a comparison such as "< 30%" or "> 60% OP"', (typed) => {
  const split = splitThreshold(typed);
  return split && /^[a-z ]*$/i.test(split.rest) ? { ...split.threshold, asOp: /op/i.test(split.rest) } : undefined;
});

const criterion = z.strictObject({
  name: text.optional(),
  window,
  submission: countOrShare.optional(),
  comment: commentThreshold.optional(),
  total: countOrShare.optional(),
  ratio: z.strictObject({ window, threshold: countOrShare }).optional(),
  minActivityCount: z.int().min(0).default(5),
});

/** How an author's activity divides into posts, comments, and comments on their own posts. */
export const history = defineRule(
  "history",
  {
    criteria: z.array(criterion).min(1),
    condition: condition.optional(),
    /** ContextMod's own examples use attribution's name for it. */
    criteriaJoin: condition.optional(),
    include: subredditList.optional(),
    exclude: subredditList.optional(),
  },
  ({ criteria, condition, criteriaJoin, include, exclude }, facts) =>
    joinCriteria(condition ?? criteriaJoin ?? "OR", criteria, (one) =>
      measure(one, inSubreddits(include, exclude), facts),
    ),
);

async function measure(
  options: z.output<typeof criterion>,
  subreddits: Filter<Item>,
  facts: Facts,
): Promise<Measurement> {
  const { submission, comment, total, ratio, minActivityCount } = options;
  const { activities, unfiltered: all, label } = await loadWindow(options.window, facts);
  const counted = await applyFilter(activities, { subreddits }, facts);
  if (counted.length < minActivityCount) return { ...tooFewActivities(counted.length, minActivityCount), idle: true };

  const commentsIn = (list: Item[]): Item[] => list.filter(({ kind }) => kind === "comment");
  const [comments, allComments] = [commentsIn(counted).length, commentsIn(all).length];
  const asOp = commentsIn(counted).filter(({ byOp }) => byOp).length;
  const posts = counted.length - comments;
  const readings = [
    submission && compare("posts", posts, all.length, "activities", submission),
    comment && !comment.asOp && compare("comments", comments, all.length, "activities", comment),
    comment?.asOp && compare("comments on their own posts", asOp, allComments, "comments", comment),
    total && compare("counted", counted.length, all.length, "activities", total),
  ].filter((reading) => typeof reading === "object");
  if (ratio && readings.every(({ holds }) => holds)) {
    const others = (await loadWindow(ratio.window, facts)).activities.length;
    const { threshold } = ratio;
    readings.push({
      holds: threshold.percent ? isMet(threshold, counted.length, others) : isMet(threshold, counted.length / others),
      found: `ratio: ${counted.length} to ${others} (threshold ${threshold.text})`,
    });
  }
  const found = readings.map(({ found }) => found).join(", ") || `${counted.length} activities`;
  return {
    holds: readings.every(({ holds }) => holds),
    found,
    data: {
      activityTotal: all.length,
      filteredTotal: counted.length,
      submissionTotal: posts,
      commentTotal: comments,
      opTotal: asOp,
      filteredPercent: percentOf(counted.length, all.length),
      submissionPercent: percentOf(posts, all.length),
      commentPercent: percentOf(comments, all.length),
      opPercent: percentOf(asOp, allComments),
      thresholdSummary: found,
      criteria: { name: options.name, submission: submission?.text, comment: comment?.text, total: total?.text },
      window: label,
    },
  };
}

function compare(what: string, part: number, whole: number, of: string, threshold: Threshold): Evaluation {
  return {
    holds: isMet(threshold, part, whole),
    found: `${what}: ${part} of ${whole} ${of} (${percentOf(part, whole)}; threshold ${threshold.text})`,
  };
}
