import { type Insertable, type RawBuilder, type Selectable, sql } from "kysely";
import type { Db, ItemsTable } from "../db/tables.ts";
import { DAY } from "../input/durations.ts";
import type { Item } from "../reddit/reddit.ts";
import { comparable } from "../text/normalise.ts";
import { textOfItem } from "./item-text.ts";

export type StoredItem = Selectable<ItemsTable>;

/** Few votes come after this. */
export const SCORE_SETTLES_MS = DAY;

/** Keeps each statement well under Postgres's 65,535 parameters. */
const ROWS_PER_STATEMENT = 1000;

const CHANGING = [
  "body",
  "comparable",
  "deleted",
  "removedBy",
  "approvedBy",
  "score",
  "flairId",
  "flairText",
  "upvoteShare",
  "commentCount",
  "official",
  "locked",
  "userReports",
  "traits",
  "scoreSettled",
] as const;
const changing = (table: string): RawBuilder<unknown> =>
  sql.join(CHANGING.map((column) => sql.ref(`${table}.${column}`)));

/** Stores items, given newest first as Reddit lists them, and brings known ones up to date. */
export async function storeItems(db: Db, newestFirst: readonly Item[], { listed = false } = {}): Promise<void> {
  const rows = [...new Map(newestFirst.map((item) => [item.id, toRow(item, listed)])).values()].reverse();
  if (rows.length === 0) return;
  await (db.isTransaction ? upsert(db, rows) : db.transaction().execute((trx) => upsert(trx, rows)));
}

async function upsert(db: Db, rows: Insertable<ItemsTable>[]): Promise<void> {
  // Polls and refreshes bring the same items in different orders, and would deadlock on them.
  await sql`select from items where id = any(${rows.map(({ id }) => id)}) order by id for no key update`.execute(db);
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    await db
      .insertInto("items")
      .values(rows.slice(start, start + ROWS_PER_STATEMENT))
      .onConflict((conflict) =>
        conflict
          .column("id")
          .doUpdateSet({
            ...Object.fromEntries(CHANGING.map((column) => [column, sql.ref(`excluded.${column}`)])),
            // Deleting a comment hides that it was removed, and must not clear its author's record.
            removedBy: sql`case when excluded.deleted then items.removed_by else excluded.removed_by end`,
            // An approval clears the reports, but they were received all the same.
            userReports: sql`greatest(items.user_reports, excluded.user_reports)`,
            // A comment that is looked up by its id comes without its post's NSFW mark.
            traits: sql`case when items.kind = 'comment' and items.traits @> '{"nsfw": true}'
              then excluded.traits || '{"nsfw": true}' else excluded.traits end`,
            listed: sql`items.listed or excluded.listed`,
          })
          .where(
            sql<boolean>`(${changing("items")}) is distinct from (${changing("excluded")}) or excluded.listed > items.listed`,
          ),
      )
      .execute();
  }
}

export function findItem(db: Db, id: string): Promise<StoredItem | undefined> {
  return db.selectFrom("items").selectAll().where("id", "=", id).executeTakeFirst();
}

/** Those of the ids that a poll has seen before. */
export async function alreadyListed(db: Db, ids: readonly string[]): Promise<Set<string>> {
  const rows = await db
    .selectFrom("items")
    .select("id")
    .where("id", "=", sql<string>`any(${ids})`)
    .where("listed", "=", true)
    .execute();
  return new Set(rows.map(({ id }) => id));
}

function toRow(item: Item & { reportedBy?: string[] }, listed: boolean): Insertable<ItemsTable> {
  const { reportedBy: _, ...columns } = item;
  const scoreSettled = Date.now() - item.createdAt.getTime() >= SCORE_SETTLES_MS;
  return { ...columns, listed, scoreSettled, comparable: comparable(textOfItem(item)) };
}
