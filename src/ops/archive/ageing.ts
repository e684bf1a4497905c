import { sql } from "kysely";
import { privacySettings } from "../../features/privacy/index.ts";
import { callEach } from "../../pipeline/despite-failures.ts";
import type { Services } from "../../pipeline/feature.ts";
import { inForce, TEAM } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import type { Arrival } from "./timeline.ts";

const VACUUM_AFTER_ITEMS = 20_000;

/**
 * Returns a function to call after each batch. It has the features erase their copies of texts once `privacy.keepText`
 * is over, as the service does. Their indexes would otherwise grow, and every lookup slow down, with the archive.
 */
export async function ageing({ store: { db }, features }: Services): Promise<(batch: Arrival[]) => Promise<void>> {
  const stored = await loadStoredSettings(db);
  const scopes = [TEAM, ...stored.keys()];
  const keptMs = Math.max(...scopes.map((scope) => privacySettings.valuesIn(inForce(stored, scope)).keepText));
  const kept: { until: number; itemIds: string[] }[] = [];
  let erased = 0;
  return async (batch) => {
    const now = +(batch.at(-1)?.now ?? 0);
    kept.push({ until: now + keptMs, itemIds: batch.map(({ item }) => item.id) });
    const due = kept
      .splice(
        0,
        kept.findIndex(({ until }) => until > now),
      )
      .flatMap(({ itemIds }) => itemIds);
    if (due.length > 0) await callEach(features, ({ erase }) => erase?.(db, due, false));
    erased += due.length;
    if (erased < VACUUM_AFTER_ITEMS) return;
    erased = 0;
    const { rows } = await sql<{ name: string }>`
      select relname as name from pg_stat_user_tables where n_dead_tup > n_live_tup / 4 + 1000`.execute(db);
    for (const { name } of rows) await sql`vacuum ${sql.id(name)}`.execute(db);
  };
}
