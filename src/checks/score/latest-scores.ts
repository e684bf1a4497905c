import { sql } from "kysely";
import type { Db } from "../../db/tables.ts";
import { SCORE_CHECK } from "./user-score.ts";

/** The row to replace is that of the comment before, unless several processes are judging the author at once. */
const LOOK_BACK = 10;

/** Keeps the measurement of the author's latest comment at hand: `/stats` has no time to search all for it. */
export async function noteLatestScore(db: Db, itemId: string): Promise<void> {
  await sql`
    with recent as (
      select id, subreddit_key, created_at, seq, measured
      from items join measurements on item_id = id and check_name = ${SCORE_CHECK}
      where (author_key, subreddit_key) = (select author_key, subreddit_key from items where id = ${itemId})
      order by created_at desc, seq desc limit ${LOOK_BACK}
    ), latest as (
      select * from recent order by created_at desc, seq desc limit 1
    ), outdated as (
      delete from latest_scores where item_id = any(array(select id from recent except select id from latest))
    )
    insert into latest_scores (item_id, subreddit_key, created_at, counted, removed)
    select id, subreddit_key, created_at, (measured->>'counted')::int, (measured->>'removed')::int from latest
    on conflict (item_id) do update set counted = excluded.counted, removed = excluded.removed`.execute(db);
}
