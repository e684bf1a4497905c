import { sql } from "kysely";
import type { Db } from "../../store/db/db.ts";

/** They serve erasure, commands and later readings, none of which happen here, and each would slow every insert. */
const UNUSED_INDEXES = [
  "items_with_text",
  "items_by_subreddit",
  "comments_with_title",
  "comments_by_parent",
  "unsettled_replies",
];

/** Fits the service's schema to one long run that nothing outlives. */
export async function tuneForTrial(db: Db): Promise<void> {
  await sql`drop index if exists ${sql.join(UNUSED_INDEXES.map((name) => sql.id(name)))}`.execute(db);
  await sql`create index on card_items (seq); create index on verdicts (at) where cancelled`.execute(db);
  // A table can do without the write-ahead log only once all that refer to it do.
  for (;;) {
    const { rows } = await sql<{ name: string }>`
      select relname as name from pg_class as own
      where relnamespace = 'public'::regnamespace and relkind = 'r' and relpersistence = 'p' and not exists (
        select from pg_constraint join pg_class as other on other.oid = conrelid
        where confrelid = own.oid and other.oid <> own.oid and other.relpersistence = 'p')`.execute(db);
    if (rows.length === 0) return;
    for (const { name } of rows) await sql`alter table ${sql.id(name)} set unlogged`.execute(db);
  }
}
