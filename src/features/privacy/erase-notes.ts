import { type RawBuilder, sql } from "kysely";
import type { Db } from "../../store/db/db.ts";
import type { CardRef } from "../../store/jobs/queues.ts";

/** Erases our copies of mod notes, and returns the cards that showed them. */
export async function eraseNotes(db: Db, which: RawBuilder<unknown>): Promise<CardRef[]> {
  const { rows } = await sql<CardRef>`
    with erased as (delete from author_notes where ${which} returning author_key, subreddit)
    select source, card_id as id from card_contexts join erased using (author_key, subreddit)`.execute(db);
  return rows;
}
