import { z } from "zod";
import { sameName } from "../../../input/names.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { namePattern } from "../format/patterns.ts";
import { either } from "../format/values.ts";
import { type Criteria, criteriaOf, type Filter, includeFilter, maybeNamed, passes } from "./filter.ts";
import { flag, matching } from "./properties.ts";

const subredditName = matching(namePattern({ u: "u_", user: "u_" }), "whole", ({ subreddit }) => subreddit);

const over18 = flag<Item>(async ({ subreddit }, facts) => (await facts.subreddit(subreddit)).nsfw);

const criteria = criteriaOf<Item>({
  name: subredditName,
  isUserProfile: flag(({ subreddit }) => subreddit.startsWith("u_")),
  isOwnProfile: flag(({ subreddit }, { item }) => sameName(subreddit, `u_${item.author}`)),
  over18,
  over_18: over18,
  quarantine: flag(async ({ subreddit }, facts) => (await facts.subreddit(subreddit)).quarantined),
  stateDescription: z.string().transform(() => undefined),
});

/** A plain name beside `isUserProfile: true` is that of the user. */
const profileOf = z
  .looseObject({ name: z.string().regex(/^(?!u_)[\w-]+$/), isUserProfile: z.literal(true) })
  .transform((given) => ({ ...given, name: `u_${given.name}` }));

/** Tests the subreddit that an activity is in. */
export const subredditList: z.ZodType<Criteria<Item>[]> = z
  .array(
    either([
      subredditName.transform((property): Criteria<Item> => [["name", property]]),
      maybeNamed(z.preprocess((typed) => profileOf.safeParse(typed).data ?? typed, criteria)),
    ]),
  )
  .meta({ id: "subreddits" });

/** Unlike in other filters, an excluded entry leaves out only the subreddits that all of its properties fit. */
export function inSubreddits(include: Criteria<Item>[] = [], exclude: Criteria<Item>[] = []): Filter<Item> {
  const asWhole = (entry: Criteria<Item>): Criteria<Item> => [
    ["subreddit", (activity, facts) => passes(includeFilter([entry]), activity, facts)],
  ];
  return { include, exclude: exclude.map(asWhole) };
}
