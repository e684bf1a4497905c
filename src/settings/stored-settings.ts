import { inLockedTransaction, type Store } from "../db/store.ts";
import type { Db } from "../db/tables.ts";
import { InputError } from "../input/input-error.ts";
import { watchedSubreddits } from "../subreddits/watch-list.ts";
import { type Section, type SettingValues, valuesOf } from "./section.ts";

/** The scope of the team's defaults. Every other scope is a subreddit's name in lower case. */
export const TEAM = "*";

/** What each scope has set for itself. */
export type StoredSettings = ReadonlyMap<string, SettingValues>;

export async function loadStoredSettings(db: Db, onlyScopes?: string[]): Promise<StoredSettings> {
  const query = db.selectFrom("settings").selectAll();
  const scopes = new Map<string, Map<string, unknown>>();
  for (const { scope, key, value } of await (onlyScopes ? query.where("scope", "in", onlyScopes) : query).execute()) {
    scopes.set(scope, (scopes.get(scope) ?? new Map()).set(key, value));
  }
  return scopes;
}

export function inForce(stored: StoredSettings, scope: string): SettingValues {
  return new Map([...(stored.get(TEAM) ?? []), ...(stored.get(scope) ?? [])]);
}

export async function loadSettings(db: Db, subreddit: string): Promise<SettingValues> {
  const scope = subreddit.toLowerCase();
  return inForce(await loadStoredSettings(db, [TEAM, scope]), scope);
}

export interface SettingChange {
  scope: string;
  key: string;
  /** Undefined takes the scope's own value away. */
  value: unknown;
}

/** Refused whole if the section would contradict itself, for the team or in any subreddit that inherits the value. */
export function changeSetting(store: Store, section: Section, change: SettingChange): Promise<StoredSettings> {
  const { scope, key, value } = change;
  return inLockedTransaction(store, "settings", async ({ db }) => {
    await db.deleteFrom("settings").where("scope", "=", scope).where("key", "=", key).execute();
    if (value !== undefined) {
      await db
        .insertInto("settings")
        .values({ scope, key, value: JSON.stringify(value) })
        .execute();
    }
    const stored = await loadStoredSettings(db);
    for (const affected of scope === TEAM ? new Set([TEAM, ...stored.keys()]) : [scope]) {
      const conflict = section.conflict?.(valuesOf(section, inForce(stored, affected)));
      if (conflict) throw new InputError(affected === scope ? conflict : `In r/${affected}: ${conflict}`);
    }
    return stored;
  });
}

/** The keys of the watched, readable subreddits whose settings pass a test. */
export async function subredditsWhere(db: Db, holds: (values: SettingValues) => boolean): Promise<string[]> {
  const stored = await loadStoredSettings(db);
  return (await watchedSubreddits(db)).flatMap(({ key, lostReason }) =>
    !lostReason && holds(inForce(stored, key)) ? key : [],
  );
}
