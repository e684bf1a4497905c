import { sameName } from "../input/names.ts";
import { AUTOMODERATOR, teamAccountOf } from "../reddit/site.ts";
import { generalSettings } from "../settings/general.ts";
import { type SettingValues, valuesOf } from "../settings/section.ts";
import type { Subreddit } from "../subreddits/watch-list.ts";

export function isExempt(author: string, subreddit: Subreddit, settings: SettingValues, botName: string): boolean {
  const { exemptUsers, ignoreMods, ignoreAutomod } = valuesOf(generalSettings, settings);
  if ([botName, teamAccountOf(subreddit.name), ...exemptUsers].some((name) => sameName(name, author))) return true;
  // AutoModerator is often on the moderator list too, but has a switch of its own.
  if (sameName(author, AUTOMODERATOR)) return ignoreAutomod;
  return ignoreMods && (subreddit.moderators ?? []).includes(author.toLowerCase());
}
