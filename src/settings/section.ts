import { onOff, type ValueType } from "../input/values.ts";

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
}

/** Values by key. A key that is absent takes its default. */
export type SettingValues = ReadonlyMap<string, unknown>;

export interface KeyedSetting extends Setting {
  key: string;
}

export function defineSection<Values>(section: Section<Values>): Section<Values> {
  return section;
}

export function settingsIn(section: Section): KeyedSetting[] {
  return Object.entries(section.settings).map(([name, setting]) => ({ ...setting, key: section.prefix + name }));
}

/** A text or a list, as opposed to a number, a duration or one of a few choices. */
export function isFreeText({ type, default: standard }: Setting): boolean {
  return !type.choices && (typeof standard === "string" || Array.isArray(standard));
}

export function valuesOf<Values>(section: Section<Values>, values: SettingValues): Values {
  const entries = Object.entries<Setting>(section.settings).map(([name, setting]) => [
    name,
    values.get(section.prefix + name) ?? setting.default,
  ]);
  return Object.fromEntries(entries);
}

export type ValuesOf<Declared> = Declared extends Section<infer Values> ? Values : never;

export function startsOn(help: string): Setting<boolean> {
  return { type: onOff, default: true, help };
}

export function startsOff(help: string): Setting<boolean> {
  return { type: onOff, default: false, help };
}
