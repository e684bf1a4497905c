import type { Db } from "../db/tables.ts";
import { findItem } from "../items/stored-items.ts";
import { loadSettings } from "../settings/stored-settings.ts";
import { findWatched } from "../subreddits/watch-list.ts";
import type { Subject } from "./check.ts";
import { isExempt } from "./exemptions.ts";

/** Undefined for an item that no check may judge. */
export async function subjectFor(db: Db, botName: string, id: string): Promise<Subject | undefined> {
  const item = await findItem(db, id);
  const subreddit = item && (await findWatched(db, item.subreddit));
  if (!item?.author || !subreddit || item.createdAt < subreddit.watchedSince) return undefined;
  const settings = await loadSettings(db, subreddit.key);
  if (isExempt(item.author, subreddit, settings, botName)) return undefined;
  return { item: { ...item, author: item.author }, subreddit, settings, now: new Date() };
}
