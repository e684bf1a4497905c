import type { Block, Button, Card } from "../../src/chat/card.ts";
import { optional } from "../../src/chat/command.ts";
import { editableText } from "../../src/input/values.ts";
import { type ButtonHandler, type Context, defineCommand } from "../../src/pipeline/feature.ts";
import type { Catalogue, SettingGroup } from "../../src/store/settings/catalogue.ts";
import { type KeyedSetting, type StoredSettings, TEAM } from "../../src/store/settings/section.ts";
import { loadStoredSettings } from "../../src/store/settings/stored-settings.ts";
import { watchedSubreddits } from "../../src/store/subreddits/watch-list.ts";
import { shorten } from "../../src/text/shorten.ts";
import { pageCard } from "../paging.ts";
import { editButtons } from "./edit-form.ts";
import { chooseScope, groupOption, type Scope, scopeNamed, scopeOption, TEAM_SCOPE } from "./options.ts";

/** How much of a long value the lists show. A key's own view shows all of it. */
const VALUE_LENGTH = { changed: 30, section: 110 };

const SET_HERE = " (set here)";
const CHOOSE = "Choose a section to see the rest.";

export const configShow = defineCommand({
  name: "config show",
  description: "What your team has changed, and the settings by section",
  options: { section: optional(groupOption("section")), subreddit: scopeOption },
  async run({ section, subreddit }, context) {
    const { db } = context.store;
    const forTeam = subreddit === undefined && (await watchedSubreddits(db)).length !== 1;
    return showPage(context, forTeam ? TEAM_SCOPE : await chooseScope(db, subreddit), section, 0);
  },
});

export const showPageButton: ButtonHandler = {
  name: "config-show",
  kind: "turns",
  turn(argument, context) {
    const [scope = "", group, page] = argument.split(":");
    return showPage(context, scopeNamed(scope), group ? context.catalogue.groupNamed(group) : undefined, Number(page));
  },
};

async function showPage(
  { store: { db }, moderator, catalogue }: Context,
  scope: Scope,
  group: SettingGroup | undefined,
  page: number,
): Promise<Card> {
  const stored = await loadStoredSettings(db);
  const groups = group ? groupDetails(stored, scope, group) : overview(catalogue, stored, scope);
  if (scope.key === TEAM) {
    const differs = (key: string): boolean =>
      group ? group.settings.some((setting) => stored.get(key)?.has(setting.key)) : stored.has(key);
    const differing = (await watchedSubreddits(db)).filter(({ key }) => differs(key)).map(({ name }) => `r/${name}`);
    if (differing.length > 0) groups.push([[`With settings of their own: ${differing.join(", ")}`]]);
  }
  const title = scope.key === TEAM ? "The team's default settings" : `Settings ${scope.where}`;
  const idOf = (name = ""): string => [showPageButton.name, scope.name, name].join(":");
  const opening = (name: string, label: string): Button => ({ id: `${idOf(name)}:0`, label });
  const card = pageCard(title, group ? groups : [...groups, [[CHOOSE]]], page, idOf(group?.name));
  const buttons = group
    ? [...editButtons(scope, group, moderator.platform), opening("", "All sections")]
    : catalogue.groups.map(({ name }) => opening(name, name));
  return { ...card, buttons: [...card.buttons, ...buttons] };
}

function overview(catalogue: Catalogue, stored: StoredSettings, scope: Scope): Block[][] {
  const lineOf = (setting: KeyedSetting): Block => {
    const { value, origin } = lookUp(stored, scope, setting);
    const shown = shorten(setting.type.format(value), VALUE_LENGTH.changed);
    return [{ code: setting.key }, ` ${shown}${origin === SET_HERE ? "" : origin}`];
  };
  const changed = catalogue.settings.filter((one) => lookUp(stored, scope, one).origin);
  return [
    [[{ bold: changed.length > 0 ? "Changed by your team" : "All at Modroom's defaults" }], ...changed.map(lineOf)],
  ];
}

function groupDetails(stored: StoredSettings, scope: Scope, { settings }: SettingGroup): Block[][] {
  return settings.map((setting): Block[] => {
    const { key, type, help } = setting;
    const { value, origin } = lookUp(stored, scope, setting);
    if (settings.length > 1) {
      return [[{ code: key }, ` ${shorten(type.format(value), VALUE_LENGTH.section)}${origin}`], [help]];
    }
    const standard = origin ? [["Modroom's default:"], { pre: editableText(type, setting.default) }] : [];
    return [
      [{ code: key }, origin],
      [`${help} It takes ${type.expected}.`],
      { pre: editableText(type, value) },
      ...standard,
    ];
  });
}

function lookUp(stored: StoredSettings, scope: Scope, setting: KeyedSetting): { value: unknown; origin: string } {
  const [own, team] = [scope.key, TEAM].map((key) => stored.get(key)?.get(setting.key));
  const origin = own !== undefined ? SET_HERE : team !== undefined ? " (team default)" : "";
  return { value: own ?? team ?? setting.default, origin };
}
