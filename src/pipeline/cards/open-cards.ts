import { type RawBuilder, sql } from "kysely";
import type { Card } from "../../chat/card.ts";
import type { Db } from "../../store/db/db.ts";
import { type CardSource, cardSourcesOf, type Feature, type Services } from "../feature.ts";
import { drawCase } from "./case-card.ts";

/** A case, or a card of several items. `id` is what its buttons hold. */
export interface Entry {
  id: string;
  openedAt: Date;
}

interface QueueRange {
  /** A subreddit's key, or empty for all. */
  subreddit: string;
  /** Relative to an entry, open or not. An entry that no longer exists stands before all others. */
  from?: { id: string; side: ">" | ">=" | "<" };
  limit: number;
}

/** Open entries, oldest first; before an entry, nearest first. */
export async function openEntries(
  { store: { db }, features }: Services,
  { subreddit, from, limit }: QueueRange,
): Promise<Entry[]> {
  const order = from?.side === "<" ? sql`opened_at desc, id desc` : sql`opened_at, id`;
  // The time stays in Postgres, which keeps microseconds.
  const times = ["cases", ...queuedSources(features).map(({ table }) => table)].map(
    (table) => sql`(select opened_at from ${sql.table(table)} where id = ${from?.id})`,
  );
  const time = sql`coalesce(${sql.join(times)}, '-infinity')`;
  const within = from ? sql`(opened_at, id) ${sql.raw(from.side)} (${time}, ${from.id}::uuid)` : sql`true`;
  const parts = openRows(features, subreddit).map(
    (source) => sql`(${source} and ${within} order by ${order} limit ${limit})`,
  );
  return (await sql<Entry>`${sql.join(parts, sql` union all `)} order by ${order} limit ${limit}`.execute(db)).rows;
}

/** Stops at `limit`: counting all of a huge queue would take longer than showing a page of it. */
export async function countOpen(
  { store: { db }, features }: Services,
  subreddit: string,
  limit: number,
): Promise<number> {
  const all = sql.join(openRows(features, subreddit), sql` union all `);
  const { rows } = await db.transaction().execute(async (db) => {
    // Postgres would rather read all of a subreddit's items than look up those of the open cases.
    await sql`set local enable_hashjoin = off; set local enable_mergejoin = off; set local jit = off`.execute(db);
    return sql<{ count: number }>`select count(*)::int from (${all} limit ${limit}) as entries`.execute(db);
  });
  return rows[0]?.count ?? 0;
}

function queuedSources(features: readonly Feature[]): CardSource[] {
  return cardSourcesOf(features).filter(({ openTable }) => openTable);
}

/** Stands wherever the queue takes a subreddit's key, and narrows it to the cards of one source. */
export function scopeOf(subreddit: string, source: string): string {
  return `${subreddit}/${source}`;
}

export function partsOf(scope: string): { subreddit: string; source?: string } {
  const [subreddit = "", source] = scope.split("/");
  return { subreddit, source };
}

/** For each kind of entry, a query of the `id` and `opened_at` of the open ones. The first is that of the cases. */
export function openRows(features: readonly Feature[], scope = ""): RawBuilder<unknown>[] {
  const { subreddit, source } = partsOf(scope);
  const itemIsThere = sql`exists (select from items where items.id = item_id and subreddit_key = ${subreddit})`;
  const copyIsThere = sql`exists (select from card_items where card_id = cards.id and ${itemIsThere})`;
  return [
    sql`select id, opened_at from cases where open and ${!source && (subreddit ? itemIsThere : true)}`,
    ...queuedSources(features).map(({ name, table, openTable = "", subredditColumn }) => {
      const isThere = subredditColumn ? sql`${sql.ref(subredditColumn)} = ${subreddit}` : copyIsThere;
      return sql`select id, opened_at from ${sql.table(openTable)}
        join ${sql.table(table)} as cards using (id) where ${name === (source ?? name) && (subreddit ? isThere : true)}`;
    }),
  ];
}

export async function drawEntry({ store: { db }, features }: Services, id: string): Promise<Card | undefined> {
  const found = await db.selectFrom("cases").select("cardId").where("id", "=", id).executeTakeFirst();
  let card = found && (await drawCase(db, found.cardId, features));
  for (const { draw } of queuedSources(features)) card ??= await draw(db, id, features);
  return card;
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
