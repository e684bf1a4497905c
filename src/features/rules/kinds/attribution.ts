import { z } from "zod";
import type { Facts } from "../facts.ts";
import { includeFilter } from "../filters/filter.ts";
import { commentCriteria, postCriteria } from "../filters/item.ts";
import { inSubreddits, subredditList } from "../filters/subreddit.ts";
import { countOrShare, isMet } from "../format/thresholds.ts";
import { condition, text } from "../format/values.ts";
import { activityKind, window } from "../format/window.ts";
import { loadWindow } from "../load-window.ts";
import { CATEGORIES, type LinkOrigin, originsIn } from "./link-origins.ts";
import { defineRule, joinCriteria, linksTo, type Measurement, tooFewActivities } from "./rule.ts";

const criterion = z.strictObject({
  name: text.optional(),
  threshold: countOrShare.prefault("> 10%"),
  window,
  thresholdOn: activityKind.optional(),
  minActivityCount: z.int().min(0).default(10),
  aggregateOn: z.array(z.enum(CATEGORIES)).optional(),
  consolidateMediaDomains: z.boolean().default(false),
  domains: z.array(text).default([]),
  domainsCombined: z.boolean().default(false),
  include: subredditList.optional(),
  exclude: subredditList.optional(),
  submissionState: postCriteria.transform((state) => includeFilter([state])).optional(),
  commentState: commentCriteria.transform((state) => includeFilter([state])).optional(),
});
type Criterion = z.output<typeof criterion>;

/** How much of an author's history leads to one site or channel. */
export const attribution = defineRule(
  "attribution",
  {
    criteria: z
      .array(criterion)
      .min(1)
      .prefault([{ window: 100 }]),
    criteriaJoin: condition.default("OR"),
    /** From 2021, before `aggregateOn`. */
    lookAt: z.enum(["all", "media"]).default("all"),
  },
  ({ criteria, criteriaJoin, lookAt }, facts) =>
    joinCriteria(criteriaJoin, criteria, (one) =>
      measure(lookAt === "media" && !one.aggregateOn ? { ...one, aggregateOn: ["media"] } : one, facts),
    ),
);

async function measure(options: Criterion, facts: Facts): Promise<Measurement> {
  const { window, threshold, minActivityCount, include, exclude, submissionState, commentState } = options;
  const [first, ...rest] = window.post ?? [];
  // The window's own states go before the criterion's.
  const post = [{ submissionState, commentState, ...first }, ...rest, { subreddits: inSubreddits(include, exclude) }];
  const { activities, label } = await loadWindow({ ...window, post }, facts, options.thresholdOn);
  const total = activities.length;
  if (total < Math.max(1, minActivityCount))
    return { ...tooFewActivities(total, minActivityCount || 1), idle: total === 0 };

  const origins = originsIn(activities, options, facts.item).sort((a, b) => b.posts.length - a.posts.length);
  const met = origins.filter(({ posts }) => isMet(threshold, posts.length, total));
  const shown = met.length > 0 ? met : origins;
  const [largest, smallest] = [shown[0], shown.at(-1)];
  if (!largest || !smallest) return { holds: false, found: `no such links among ${total} activities` };

  const percent = ({ posts }: LinkOrigin): string => `${Math.round((100 * posts.length) / total)}%`;
  const range = (of: (origin: LinkOrigin) => string | number): string =>
    [...new Set([of(smallest), of(largest)])].join(" - ");
  const [domains, titles] = [shown.map(({ domain }) => domain), shown.map(({ title }) => title)];
  return {
    holds: met.length > 0,
    found: `${largest.domain} is ${largest.posts.length} of ${total} activities (${percent(largest)}; threshold ${threshold.text})`,
    evidence: linksTo(largest.posts, facts.item),
    data: {
      triggeredDomainCount: met.length,
      activityTotal: total,
      window: label,
      threshold: threshold.text,
      largestCount: largest.posts.length,
      smallestCount: smallest.posts.length,
      largestPercent: percent(largest),
      largestPercentage: percent(largest),
      smallestPercent: percent(smallest),
      smallestPercentage: percent(smallest),
      countRange: range(({ posts }) => posts.length),
      percentRange: range(percent),
      domains,
      domainsDelim: domains.join(", "),
      titles,
      titlesDelim: titles.join(", "),
      url: facts.item.url,
    },
  };
}
