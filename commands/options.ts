import { parseSubreddit, parseUser } from "../src/input/names.ts";
import type { ValueType } from "../src/input/values.ts";
import type { Option, Services } from "../src/pipeline/feature.ts";
import { type ItemLink, parseItemLink } from "../src/reddit/item-link.ts";
import type { Db } from "../src/store/db/db.ts";
import { chooseSubreddit, type Subreddit, watchedSubreddits } from "../src/store/subreddits/watch-list.ts";

export const userOption: Option<string> = {
  description: "A Reddit user: name, u/name or a profile link",
  parse: parseUser,
};

export const linkOption: Option<ItemLink> = {
  description: "A link to a post or comment",
  parse: parseItemLink,
};

export const subredditOption: Option<string> = {
  description: "A watched subreddit",
  parse: parseSubreddit,
  input: { suggest: watchedNames },
};

export async function watchedNames({ store: { db } }: Services): Promise<string[]> {
  return (await watchedSubreddits(db)).map(({ name }) => name);
}

/** A short number in the subreddit's place is that number. A subreddit of such a name is still reached as r/name. */
export function subredditOr(number: ValueType<number>): Option<string | number> {
  return {
    ...subredditOption,
    parse: (typed) => (/^\d{1,3}$/.test(typed) ? number.parse(typed) : parseSubreddit(typed)),
  };
}

/** With several subreddits watched, the option can be left out for a user who is known in just one. */
export async function subredditForUser(db: Db, user: string, typed: string | undefined): Promise<Subreddit> {
  const knownIn = await db
    .selectFrom("items")
    .innerJoin("subreddits", "subreddits.key", "items.subredditKey")
    .select("key")
    .distinct()
    .where("authorKey", "=", user.toLowerCase())
    .where("watched", "=", true)
    .execute();
  return chooseSubreddit(db, typed ?? (knownIn.length === 1 ? knownIn[0]?.key : undefined));
}
