import { z } from "zod";
import { meets } from "../../../input/comparison.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { type Facts, orUnavailable, requireCapability, Unavailable } from "../facts.ts";
import { textOrRegex } from "../format/patterns.ts";
import { count, countOrShare, isMet } from "../format/thresholds.ts";
import { either, oneOrMore } from "../format/values.ts";
import { isHostedMedia } from "../links.ts";
import { ARRIVAL } from "./arrival.ts";
import { createdOn } from "./created-on.ts";
import {
  type Criteria,
  criteriaOf,
  type Filter,
  filterOf,
  includeFilter,
  maybeNamed,
  type Property,
  passes,
} from "./filter.ts";
import { MODERATION } from "./moderation.ts";
import { ageSince, colour, flag, label, matching, property } from "./properties.ts";

type Properties = Record<string, z.ZodType<Property<Item> | undefined>>;

const DEEPEST_ASKED = 10;

const COMMON: Properties = {
  ...MODERATION,
  deleted: flag(({ deleted }) => deleted),
  locked: flag(({ locked }) => locked),
  stickied: flag(({ traits }) => traits.stickied),
  distinguished: flag(({ traits }) => traits.distinguished),
  age: ageSince(({ createdAt }) => createdAt),
  createdOn,
  score: property(count, (threshold, { score }) => {
    if (score === null) throw new Unavailable("Reddit hides the score");
    return { holds: isMet(threshold, score), found: String(score) };
  }),
  authorFlairText: label(({ traits }) => traits.authorFlair.text),
  authorFlairCssClass: label(({ traits }) => traits.authorFlair.css),
  authorFlairTemplateId: label(({ traits }) => traits.authorFlair.templateId),
  authorFlairBackgroundColor: colour(({ traits }) => traits.authorFlair.color),
  ...ARRIVAL,
  over_18: flag(isNsfw),
};

const POST = onlyFor("post", {
  is_self: flag(({ traits }) => traits.isSelf),
  spoiler: flag(({ traits }) => traits.spoiler),
  pinned: flag(({ traits }, facts) => {
    requireCapability(facts, "profile pins");
    return traits.pinned;
  }),
  isRedditMediaDomain: flag(isHostedMedia),
  link_flair_text: label(({ flairText }) => flairText || null),
  link_flair_css_class: label(({ traits }) => traits.flairCss),
  link_flair_background_color: colour(({ traits }) => traits.flairColor),
  flairTemplate: label(({ flairId }) => flairId),
  title: matching(
    textOrRegex("i", (typed) => typed.trim().toLowerCase()),
    "part",
    ({ title }) => title,
  ),
  upvoteRatio: property(countOrShare, (threshold, { upvoteShare }) => {
    if (upvoteShare === null) throw new Unavailable("Reddit gives no upvote ratio");
    const percent = Math.round(upvoteShare * 100);
    return { holds: meets(percent, threshold), found: `${percent}%` };
  }),
});

export const postCriteria: z.ZodType<Criteria<Item>> = criteriaOf({ ...COMMON, ...POST }).meta({
  id: "submissionState",
});

const COMMENT = onlyFor("comment", {
  op: flag(({ byOp }) => byOp),
  depth: property(count, async (threshold, comment, facts) => {
    const depth = await depthOf(comment, threshold.limit + 1, facts);
    return { holds: isMet(threshold, depth), found: depth > threshold.limit ? `${depth} or more` : String(depth) };
  }),
  submissionState: property(oneOrMore(postCriteria), async (states, { postId }, facts) =>
    passes(includeFilter(states), await facts.otherItem(postId), facts),
  ),
});

export const KEYS_ONLY_FOR = { submission: Object.keys(POST), comment: Object.keys(COMMENT) };

export const commentCriteria: z.ZodType<Criteria<Item>> = criteriaOf({ ...COMMON, ...COMMENT }).meta({
  id: "commentState",
});

export const itemCriteria: z.ZodType<Criteria<Item>> = criteriaOf({ ...COMMON, ...POST, ...COMMENT }).meta({
  id: "itemCriteria",
});

export const itemFilter: z.ZodType<Filter<Item>> = filterOf<Item>(either([z.string(), maybeNamed(itemCriteria)])).meta({
  id: "itemIs",
});

function onlyFor(kind: Item["kind"], properties: Properties): Properties {
  const limited = (schema: Properties[string]): z.ZodType<Property<Item>> =>
    property(schema, (test, item, facts) => (item.kind === kind ? test?.(item, facts) : undefined));
  return Object.fromEntries(Object.entries(properties).map(([key, schema]) => [key, limited(schema)]));
}

/** Reddit marks a comment only in listings, so the one that is judged asks its post. */
async function isNsfw({ id, kind, postId, traits }: Item, facts: Facts): Promise<boolean> {
  if (traits.nsfw || kind === "post" || id !== facts.item.id) return traits.nsfw;
  const post = await facts.otherItem(postId).catch(orUnavailable);
  if (post instanceof Unavailable && facts.wasHurried?.()) throw post;
  return post instanceof Unavailable ? traits.nsfw : post.traits.nsfw;
}

/** Counts parents only as far as the comparison needs. */
async function depthOf(comment: Item, enough: number, facts: Facts): Promise<number> {
  let depth = 0;
  for (let { parentId } = comment; parentId?.startsWith("t1_"); { parentId } = await facts.otherItem(parentId)) {
    if (++depth >= enough) break;
    if (depth > DEEPEST_ASKED) throw new Unavailable(`the comment is more than ${DEEPEST_ASKED} levels deep`);
  }
  return depth;
}
