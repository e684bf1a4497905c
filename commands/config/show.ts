import type { Line } from "../../src/chat/card.ts";
import { defineCommand, optional } from "../../src/chat/command.ts";
import { SETTING_SECTIONS } from "../../src/checks/all-checks.ts";
import { oneOf } from "../../src/input/values.ts";
import { settingsIn } from "../../src/settings/section.ts";
import { inForce, loadStoredSettings, TEAM } from "../../src/settings/stored-settings.ts";
import { watchedSubreddits } from "../../src/subreddits/watch-list.ts";
import { chooseScope, scopeOption, TEAM_SCOPE } from "./options.ts";

const SECTION_NAMES = SETTING_SECTIONS.map(({ name }) => name);

export const configShow = defineCommand({
  name: "config show",
  description: "The settings in force; with a section, also what each one does",
  options: {
    section: optional({
      description: "One group of settings",
      parse: oneOf(SECTION_NAMES).parse,
      input: { choices: SECTION_NAMES },
    }),
    subreddit: scopeOption,
  },
  async run({ section, subreddit }, { store: { db } }) {
    const watched = await watchedSubreddits(db);
    const scope = subreddit === undefined && watched.length !== 1 ? TEAM_SCOPE : await chooseScope(db, subreddit);
    const stored = await loadStoredSettings(db);
    const values = inForce(stored, scope.key);

    const shown = SETTING_SECTIONS.filter(({ name }) => section === undefined || name === section).flatMap(settingsIn);
    const body = shown.flatMap(({ key, type, help, default: standard }): Line[] => {
      const origin = stored.get(scope.key)?.has(key) ? "set here" : "team default";
      const value = ` ${type.format(values.get(key) ?? standard)}${values.has(key) ? ` (${origin})` : ""}`;
      return section ? [[{ code: key }, value], [help]] : [[{ code: key }, value]];
    });
    const differing = watched.filter(({ key }) => stored.has(key)).map(({ name }) => `r/${name}`);
    if (scope.key === TEAM && differing.length > 0)
      body.unshift([`With settings of their own: ${differing.join(", ")}`]);
    return { title: scope.key === TEAM ? "The team's default settings" : `Settings ${scope.where}`, body };
  },
});
