import { channelSettings } from "../channel/settings.ts";
import { CHECKS } from "../checks/all-checks.ts";
import { EXPLAIN_SECTIONS } from "../checks/explanations/settings.ts";
import { queueSettings } from "../checks/queue/settings.ts";
import { ratioSettings } from "../checks/ratio/settings.ts";
import { rulesSettings } from "../checks/rules/settings.ts";
import { echo, InputError } from "../input/input-error.ts";
import { nearest } from "../input/nearest.ts";
import { digestSettings } from "../insights/settings.ts";
import { privacySettings } from "../privacy/settings.ts";
import { generalSettings } from "./general.ts";
import { type KeyedSetting, type Section, settingsIn } from "./section.ts";

export const SETTING_SECTIONS: readonly Section[] = [
  generalSettings,
  ...CHECKS.map(({ settings }) => settings),
  ratioSettings,
  ...EXPLAIN_SECTIONS,
  rulesSettings,
  queueSettings,
  channelSettings,
  digestSettings,
  privacySettings,
];

export type SettingInSection = KeyedSetting & { section: Section };

/** A section, or one setting standing alone. */
export interface SettingGroup {
  name: string;
  settings: SettingInSection[];
}

export const SECTION_GROUPS: SettingGroup[] = SETTING_SECTIONS.map((section) => ({
  name: section.name,
  settings: settingsIn(section).map((setting) => ({ ...setting, section })),
}));

export const SETTINGS: SettingInSection[] = SECTION_GROUPS.flatMap(({ settings }) => settings);
export const KEYS: string[] = SETTINGS.map(({ key }) => key);

const BY_KEY = new Map(SETTINGS.map((setting) => [setting.key.toLowerCase(), setting]));
const GROUPS = [...SECTION_GROUPS, ...SETTINGS.map((setting) => ({ name: setting.key, settings: [setting] }))];

export function findSetting(typed: string): SettingInSection | undefined {
  return BY_KEY.get(typed.toLowerCase());
}

export function settingNamed(typed: string): SettingInSection {
  const setting = findSetting(typed);
  if (!setting) throw new InputError(`There is no setting ${echo(typed)}. The nearest is ${nearest(typed, KEYS)}.`);
  return setting;
}

export function groupNamed(typed: string): SettingGroup {
  const group = GROUPS.find(({ name }) => name.toLowerCase() === typed.toLowerCase());
  if (group) return group;
  const names = GROUPS.map(({ name }) => name);
  throw new InputError(`There is no section or key ${echo(typed)}. The nearest is ${nearest(typed, names)}.`);
}
