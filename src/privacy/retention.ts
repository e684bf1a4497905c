import { type RawBuilder, sql } from "kysely";
import type { Db } from "../db/tables.ts";
import { type SettingValues, valuesOf } from "../settings/section.ts";
import { inForce, loadStoredSettings, type StoredSettings, TEAM } from "../settings/stored-settings.ts";
import { privacySettings } from "./settings.ts";

/** A condition: the time in `column` is too long ago for that subreddit. Without one, the team's setting holds. */
type Expired = (column: string, subreddit?: string) => RawBuilder<boolean>;

export async function loadRetention(db: Db): Promise<{ text: Expired; history: Expired; stored: StoredSettings }> {
  const stored = await loadStoredSettings(db);
  const expiry = (setting: "keepText" | "keepHistory"): Expired => {
    const keptMs = (values: SettingValues): number => valuesOf(privacySettings, values)[setting];
    const shortestMs = Math.min(...[TEAM, ...stored.keys()].map((scope) => keptMs(inForce(stored, scope))));
    const ago = (ms: unknown): RawBuilder<Date> => sql`now() - ${ms}::float * interval '1 millisecond'`;
    // The first comparison is the one that an index can serve.
    return (column, subreddit) => sql`(${sql.ref(column)} < ${ago(shortestMs)}
      and ${sql.ref(column)} < ${ago(numberInForce(stored, keptMs, subreddit))})`;
  };
  return { text: expiry("keepText"), history: expiry("keepHistory"), stored };
}

/** A numeric setting in SQL, for the subreddit that a column names. */
export function numberInForce(
  stored: StoredSettings,
  read: (values: SettingValues) => number,
  subreddit?: string,
): RawBuilder<number> {
  const usual = read(inForce(stored, TEAM));
  const own = [...stored.keys()].map((scope) => [scope, read(inForce(stored, scope))]).filter(([, n]) => n !== usual);
  if (!subreddit || own.length === 0) return sql`(${usual}::bigint)`;
  const byKey = JSON.stringify(Object.fromEntries(own));
  return sql`coalesce((${byKey}::jsonb ->> lower(${sql.ref(subreddit)} collate "C"))::bigint, ${usual}::bigint)`;
}
