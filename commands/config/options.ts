import { type Option, optional } from "../../src/chat/command.ts";
import { SETTING_SECTIONS } from "../../src/checks/all-checks.ts";
import type { Db } from "../../src/db/tables.ts";
import { echo, InputError } from "../../src/input/input-error.ts";
import { parseSubreddit, sameName } from "../../src/input/names.ts";
import { nearest } from "../../src/input/nearest.ts";
import { type KeyedSetting, type Section, settingsIn } from "../../src/settings/section.ts";
import { TEAM } from "../../src/settings/stored-settings.ts";
import { chooseSubreddit } from "../../src/subreddits/choose-subreddit.ts";
import { watchedNames } from "../options.ts";

export type SettingInSection = KeyedSetting & { section: Section };

export interface Scope {
  key: string;
  /** Follows a value in a sentence. */
  where: string;
}

export const TEAM_SCOPE: Scope = { key: TEAM, where: "as the team default" };

export const SETTINGS: SettingInSection[] = SETTING_SECTIONS.flatMap((section) =>
  settingsIn(section).map((setting) => ({ ...setting, section })),
);
const KEYS = SETTINGS.map(({ key }) => key);

export const keyOption: Option<SettingInSection> = {
  description: "A setting, such as score.alertThreshold",
  input: { suggest: async () => KEYS },
  parse(typed) {
    const setting = SETTINGS.find(({ key }) => sameName(key, typed));
    if (!setting) throw new InputError(`There is no setting ${echo(typed)}. The nearest is ${nearest(typed, KEYS)}.`);
    return setting;
  },
};

export const scopeOption: Option<string | undefined> = optional({
  description: "A watched subreddit, or all for the team default",
  parse: parseSubreddit,
  input: { suggest: async (db) => ["all", ...(await watchedNames(db))] },
});

export async function chooseScope(db: Db, typed: string | undefined): Promise<Scope> {
  if (typed && sameName(typed, "all")) return TEAM_SCOPE;
  const { key, name } = await chooseSubreddit(db, typed, ", or subreddit:all for the team default");
  return { key, where: `in r/${name}` };
}
