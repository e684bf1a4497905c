import { type Insertable, type Selectable, sql } from "kysely";
import type { Db, ItemsTable } from "../db/tables.ts";
import type { Item } from "../reddit/reddit.ts";
import { comparable } from "../text/normalise.ts";
import { textOfItem } from "./item-text.ts";

export type StoredItem = Selectable<ItemsTable>;

/** Keeps each statement well under Postgres's 65,535 parameters. */
const ROWS_PER_STATEMENT = 1000;

/** Stores items, given newest first as Reddit lists them, and brings known ones up to date. */
export async function storeItems(db: Db, newestFirst: readonly Item[], { listed = false } = {}): Promise<void> {
  const rows = [...new Map(newestFirst.map((item) => [item.id, toRow(item, listed)])).values()].reverse();
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    await db
      .insertInto("items")
      .values(rows.slice(start, start + ROWS_PER_STATEMENT))
      .onConflict((conflict) =>
        conflict
          .column("id")
          .doUpdateSet({
            body: sql`excluded.body`,
            comparable: sql`excluded.comparable`,
            deleted: sql`excluded.deleted`,
            // Deleting a comment hides that it was removed, and must not clear its author's record.
            removedBy: sql`case when excluded.deleted then items.removed_by else excluded.removed_by end`,
            approvedBy: sql`excluded.approved_by`,
            listed: sql`items.listed or excluded.listed`,
          })
          .where(sql<boolean>`
            (items.body, items.comparable, items.deleted, items.removed_by, items.approved_by)
              is distinct from (excluded.body, excluded.comparable, excluded.deleted, excluded.removed_by, excluded.approved_by)
            or excluded.listed > items.listed`),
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

function toRow(item: Item, listed: boolean): Insertable<ItemsTable> {
  const { id, kind, subreddit, author, createdAt, title, body, url, permalink } = item;
  const { postId, parentId, crosspostOf, removedBy, approvedBy, deleted } = item;
  const content = { id, kind, subreddit, author, createdAt, title, body, url, permalink };
  return {
    ...content,
    postId,
    parentId,
    crosspostOf,
    removedBy,
    approvedBy,
    deleted,
    listed,
    comparable: comparable(textOfItem(item)),
  };
}
