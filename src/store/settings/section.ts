import { onOff, type ValueType } from "../../input/values.ts";

export interface Setting<T = unknown> {
  type: ValueType<T>;
  default: T;
  help: string;
}

/** Settings that belong together. Validation, `/config` and the manual all come from this declaration. */
export interface Section<Values = Record<string, unknown>> {
  name: string;
  /** Stands before each setting's name in its key. */
  prefix: string;
  settings: { [Name in keyof Values]: Setting<Values[Name]> };
  /** Why these values cannot hold together, if they cannot. */
  conflict?(values: Values): string | undefined;
  /** Its own values, with their defaults, out of all that are in force. */
  valuesIn(values: SettingValues): Values;
}

/** Values by key. A key that is absent takes its default. */
export type SettingValues = ReadonlyMap<string, unknown>;

export interface KeyedSetting extends Setting {
  key: string;
}

export function defineSection<Values>(section: Omit<Section<Values>, "valuesIn">): Section<Values> {
  const settings = Object.entries<Setting>(section.settings);
  const defaults = Object.fromEntries(settings.map(([name, setting]) => [name, setting.default]));
  const names = new Map(settings.map(([name]) => [section.prefix + name, name]));
  // This runs several times for each item, and a team sets few keys.
  function valuesIn(values: SettingValues): Values {
    const own = { ...defaults };
    for (const [key, value] of values) {
      const name = names.get(key);
      if (name) own[name] = value ?? own[name];
    }
    return own as Values;
  }
  return { ...section, valuesIn };
}

export function settingsIn(section: Section): KeyedSetting[] {
  return Object.entries(section.settings).map(([name, setting]) => ({ ...setting, key: section.prefix + name }));
}

/** A text or a list, as opposed to a number, a duration or one of a few choices. */
export function isFreeText({ type, default: standard }: Setting): boolean {
  return !type.choices && (typeof standard === "string" || Array.isArray(standard));
}

export type ValuesOf<Declared> = Declared extends Section<infer Values> ? Values : never;

export function startsOn(help: string): Setting<boolean> {
  return { type: onOff, default: true, help };
}

export function startsOff(help: string): Setting<boolean> {
  return { type: onOff, default: false, help };
}

/** The scope of the team's defaults. Every other scope is a subreddit's name in lower case. */
export const TEAM = "*";

/** What each scope has set for itself. */
export type StoredSettings = ReadonlyMap<string, SettingValues>;

export function inForce(stored: StoredSettings, scope: string): SettingValues {
  return new Map([...(stored.get(TEAM) ?? []), ...(stored.get(scope) ?? [])]);
}
