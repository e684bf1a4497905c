import type { Db } from "../db/tables.ts";
import { findItems } from "../items/stored-items.ts";
import { inForce, loadStoredSettings, TEAM } from "../settings/stored-settings.ts";
import { watchedSubreddits } from "../subreddits/watch-list.ts";
import type { Subject } from "./check.ts";
import { isExempt } from "./exemptions.ts";

/** In the order given, without the items that no check may judge. */
export async function subjectsFor(db: Db, botName: string, ids: readonly string[]): Promise<Subject[]> {
  const items = new Map((await findItems(db, ids)).map((item) => [item.id, item]));
  if (items.size === 0) return [];
  const keys = [...new Set([...items.values()].map(({ subredditKey }) => subredditKey))];
  const stored = await loadStoredSettings(db, [TEAM, ...keys]);
  const watched = (await watchedSubreddits(db, keys)).map((subreddit) => ({
    subreddit,
    settings: inForce(stored, subreddit.key),
  }));
  const now = new Date();
  return [...new Set(ids)].flatMap((id) => {
    const item = items.get(id);
    const home = watched.find(({ subreddit }) => subreddit.key === item?.subredditKey);
    if (!item?.author || !home || item.createdAt < home.subreddit.watchedSince) return [];
    return isExempt(item.author, home.subreddit, home.settings, botName)
      ? []
      : [{ item: { ...item, author: item.author }, ...home, now }];
  });
}

export async function subjectFor(db: Db, botName: string, id: string): Promise<Subject | undefined> {
  return (await subjectsFor(db, botName, [id]))[0];
}
