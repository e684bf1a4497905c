import type { SettingValues } from "./section.ts";

/** The scope of the team's defaults. Every other scope is a subreddit's name in lower case. */
export const TEAM = "*";

/** What each scope has set for itself. */
export type StoredSettings = ReadonlyMap<string, SettingValues>;

export function inForce(stored: StoredSettings, scope: string): SettingValues {
  return new Map([...(stored.get(TEAM) ?? []), ...(stored.get(scope) ?? [])]);
}
