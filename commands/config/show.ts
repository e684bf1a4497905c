import type { Block } from "../../src/chat/card.ts";
import { defineCommand, optional } from "../../src/chat/command.ts";
import { shorten } from "../../src/chat/shorten.ts";
import { SETTING_SECTIONS } from "../../src/checks/all-checks.ts";
import { echo, InputError } from "../../src/input/input-error.ts";
import { sameName } from "../../src/input/names.ts";
import { nearest } from "../../src/input/nearest.ts";
import { inForce, loadStoredSettings, TEAM } from "../../src/settings/stored-settings.ts";
import { watchedSubreddits } from "../../src/subreddits/watch-list.ts";
import { chooseScope, SETTINGS, type SettingInSection, scopeOption, TEAM_SCOPE } from "./options.ts";

const NAMES = [...SETTING_SECTIONS.map(({ name }) => name), ...SETTINGS.map(({ key }) => key)];

/** How much of a long value fits in each view, so that no setting is cut off the end. */
const VALUE_LENGTH = { all: 30, section: 110 };

export const configShow = defineCommand({
  name: "config show",
  description: "The settings in force; with a section or a key, also what they do",
  options: {
    section: optional({
      description: "A group of settings, or one key",
      input: { suggest: async () => NAMES },
      parse(typed): SettingInSection[] {
        const named = SETTINGS.filter(({ key, section }) => sameName(key, typed) || sameName(section.name, typed));
        if (named.length > 0) return named;
        throw new InputError(`There is no section or key ${echo(typed)}. The nearest is ${nearest(typed, NAMES)}.`);
      },
    }),
    subreddit: scopeOption,
  },
  async run({ section: named, subreddit }, { store: { db } }) {
    const watched = await watchedSubreddits(db);
    const scope = subreddit === undefined && watched.length !== 1 ? TEAM_SCOPE : await chooseScope(db, subreddit);
    const stored = await loadStoredSettings(db);
    const values = inForce(stored, scope.key);

    const body = (named ?? SETTINGS).flatMap(({ key, type, help, default: standard }): Block[] => {
      const value = type.format(values.get(key) ?? standard);
      const origin = !values.has(key) ? "" : stored.get(scope.key)?.has(key) ? " (set here)" : " (team default)";
      if (!named) return [[`${key} ${shorten(value, VALUE_LENGTH.all)}${origin}`]];
      if (named.length > 1) return [[{ code: key }, ` ${shorten(value, VALUE_LENGTH.section)}${origin}`], [help]];
      return [[{ code: key }, origin], [`${help} It takes ${type.expected}.`], { quote: value }];
    });
    const differing = watched.filter(({ key }) => stored.has(key)).map(({ name }) => `r/${name}`);
    if (scope.key === TEAM && differing.length > 0)
      body.unshift([shorten(`With settings of their own: ${differing.join(", ")}`, 300)]);
    return { title: scope.key === TEAM ? "The team's default settings" : `Settings ${scope.where}`, body };
  },
});
