import { sql } from "kysely";
import type { Subject } from "../../pipeline/check.ts";
import { callEach, type Services } from "../../pipeline/feature.ts";
import type { Db } from "../../store/db/db.ts";

/**
 * Hands a batch to the features that keep state. They look at all of it at once, so an item could start a campaign
 * with the help of a later one. Whenever a batch starts one, it is taken back and handed over in parts, each of which
 * ends at one of the copies.
 */
export async function announceNewItems(services: Services, subjects: Subject[]): Promise<void> {
  const { db: pool, jobs } = services.store;
  const announce = (db: Db, part: Subject[]): Promise<void> =>
    callEach(services.features, ({ onNewItems }) => onNewItems?.({ ...services, store: { db, jobs } }, part));

  const attempt = await pool.startTransaction().execute();
  let founders: Set<string>;
  try {
    founders = await foundersDuring(attempt, () => announce(attempt, subjects));
  } catch (error) {
    await attempt.rollback().execute();
    throw error;
  }
  if (founders.size === 0) return attempt.commit().execute();
  await attempt.rollback().execute();
  let start = 0;
  for (const [at, { item }] of subjects.entries()) {
    if (!founders.has(item.id) && at < subjects.length - 1) continue;
    await announce(pool, subjects.slice(start, at + 1));
    start = at + 1;
  }
}

/** The items on the cards of several items that the work has started. */
async function foundersDuring(db: Db, work: () => Promise<void>): Promise<Set<string>> {
  const before = await sql<{ seq: string }>`select nextval(pg_get_serial_sequence('card_items', 'seq')) as seq`.execute(
    db,
  );
  const seq = before.rows[0]?.seq;
  await work();
  const { rows } = await sql<{ itemId: string }>`
    select item_id from card_items as joined where seq > ${seq}
      and not exists (select from card_items where card_id = joined.card_id and seq < ${seq})`.execute(db);
  return new Set(rows.map(({ itemId }) => itemId));
}
