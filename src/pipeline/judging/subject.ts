import { sql } from "kysely";
import { sameName } from "../../input/names.ts";
import { IS_BY_FORMER_BOT } from "../../store/bot-accounts.ts";
import type { Db } from "../../store/db/db.ts";
import { generalSettings } from "../../store/settings/general.ts";
import { inForce, type SettingValues, TEAM } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { type Subreddit, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import { AUTOMODERATOR, teamAccountOf } from "../../text/reddit-site.ts";
import type { Subject } from "../check.ts";

/** In the order given, without the items that no check may judge. */
export async function subjectsFor(
  db: Db,
  botName: string,
  ids: readonly string[],
  { evenFromBeforeWatching = false } = {},
): Promise<Subject[]> {
  const found = await db
    .selectFrom("items")
    .selectAll()
    .where("id", "=", sql<string>`any(${ids})`)
    .where((row) => row.not(IS_BY_FORMER_BOT))
    .execute();
  const items = new Map(found.map((item) => [item.id, item]));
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
    if (!item?.author || !home) return [];
    if (item.createdAt < home.subreddit.watchedSince && !evenFromBeforeWatching) return [];
    return isExempt(item.author, home.subreddit, home.settings, botName)
      ? []
      : [{ item: { ...item, author: item.author }, ...home, now }];
  });
}

export async function subjectFor(db: Db, botName: string, id: string): Promise<Subject | undefined> {
  return (await subjectsFor(db, botName, [id]))[0];
}

export function isExempt(author: string, subreddit: Subreddit, settings: SettingValues, botName: string): boolean {
  const { exemptUsers, ignoreMods, ignoreAutomod } = generalSettings.valuesIn(settings);
  if ([botName, teamAccountOf(subreddit.name), ...exemptUsers].some((name) => sameName(name, author))) return true;
  // AutoModerator is often on the moderator list too, but has a switch of its own.
  if (sameName(author, AUTOMODERATOR)) return ignoreAutomod;
  return ignoreMods && (subreddit.moderators ?? []).includes(author.toLowerCase());
}
