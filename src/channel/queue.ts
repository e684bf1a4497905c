import { type RawBuilder, sql } from "kysely";
import { drawCase } from "../cases/case-card.ts";
import type { Card } from "../chat/card.ts";
import { drawCampaign } from "../checks/campaigns/campaign-card.ts";
import type { Db } from "../db/tables.ts";

/** A case or a campaign. `id` is what its buttons hold. */
export interface Entry {
  id: string;
  openedAt: Date;
}

interface Stretch {
  /** A subreddit's key, or empty for all. */
  subreddit: string;
  /** Relative to an entry, open or not. An entry that no longer exists stands before all others. */
  from?: { id: string; side: ">" | ">=" | "<" };
  limit: number;
}

/** Open entries, oldest first; before an entry, nearest first. */
export async function openEntries(db: Db, { subreddit, from, limit }: Stretch): Promise<Entry[]> {
  const order = from?.side === "<" ? sql`opened_at desc, id desc` : sql`opened_at, id`;
  // The time stays in Postgres, which keeps microseconds.
  const time = sql`coalesce((select opened_at from cases where id = ${from?.id}),
    (select opened_at from campaigns where id = ${from?.id}), '-infinity')`;
  const within = from ? sql`(opened_at, id) ${sql.raw(from.side)} (${time}, ${from.id}::uuid)` : sql`true`;
  const [cases, campaigns] = sourcesOf(subreddit).map(
    (source) => sql`(${source} and ${within} order by ${order} limit ${limit})`,
  );
  return (await sql<Entry>`${cases} union all ${campaigns} order by ${order} limit ${limit}`.execute(db)).rows;
}

/** Stops at `limit`: counting all of a huge queue would take longer than showing a page of it. */
export async function countOpen(db: Db, subreddit: string, limit: number): Promise<number> {
  const all = sql.join(sourcesOf(subreddit), sql` union all `);
  const { rows } = await db.transaction().execute(async (db) => {
    // Postgres would rather read all of a subreddit's items than look up those of the open cases.
    await sql`set local enable_hashjoin = off; set local enable_mergejoin = off; set local jit = off`.execute(db);
    return sql<{ count: number }>`select count(*)::int from (${all} limit ${limit}) as entries`.execute(db);
  });
  return rows[0]?.count ?? 0;
}

function sourcesOf(subreddit: string): RawBuilder<unknown>[] {
  const itemIsThere = sql`exists (select from items where items.id = item_id and subreddit_key = ${subreddit})`;
  const copyIsThere = sql`exists (select from card_items where card_id = campaigns.id and ${itemIsThere})`;
  return [
    sql`select id, opened_at from cases where open and ${subreddit ? itemIsThere : true}`,
    sql`select id, opened_at from open_campaigns join campaigns using (id) where ${subreddit ? copyIsThere : true}`,
  ];
}

export async function drawEntry(db: Db, id: string): Promise<Card | undefined> {
  const found = await db.selectFrom("cases").select("cardId").where("id", "=", id).executeTakeFirst();
  return found ? drawCase(db, found.cardId) : drawCampaign(db, id);
}

/** A moderator's action on it has yet to reach Reddit. */
export async function isUnderWay(db: Db, id: string): Promise<boolean> {
  const pending = await db
    .selectFrom("actions")
    .select("id")
    .where("createdAt", ">", sql<Date>`now() - interval '1 minute'`)
    .where("status", "=", "pending")
    .where(sql`actor->>'kind'`, "=", "chat")
    .where((row) => row.or([row("caseId", "=", id), row("cardId", "=", id)]))
    .executeTakeFirst();
  return pending !== undefined;
}
