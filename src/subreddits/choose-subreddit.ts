import type { Db } from "../db/tables.ts";
import { InputError } from "../input/input-error.ts";
import { sameName } from "../input/names.ts";
import { nearest } from "../input/nearest.ts";
import { type Subreddit, watchedSubreddits } from "./watch-list.ts";

const MOST_NAMED = 10;

/** The watched subreddit that a command means: the one it names, or the only one there is. */
export async function chooseSubreddit(db: Db, typed: string | undefined, otherwise = ""): Promise<Subreddit> {
  const watched = await watchedSubreddits(db);
  const [first] = watched;
  if (!first) throw new InputError("No subreddit is watched. Add one with /config watch.");
  const names = watched.map(({ name }) => name);
  if (typed === undefined) {
    if (watched.length === 1) return first;
    const some = names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ", …" : "");
    throw new InputError(
      `Several subreddits are watched (${some}). Add one, as in subreddit:${first.name}${otherwise}.`,
    );
  }
  const named = watched.find(({ name }) => sameName(name, typed));
  if (!named) throw new InputError(`r/${typed} is not watched. The nearest that is: r/${nearest(typed, names)}.`);
  return named;
}
