import { type Insertable, type RawBuilder, type Selectable, sql } from "kysely";
import type { Db, ItemsTable } from "../db/tables.ts";
import { DAY } from "../input/durations.ts";
import type { Item } from "../reddit/reddit.ts";
import { comparable } from "../text/normalise.ts";
import {
  isErased,
  type KnownItem,
  NO_TEXT,
  type Revival,
  showsDeletedAccount,
  termsFor,
  traitsWithoutText,
} from "./held-text.ts";
import { textOfItem } from "./item-text.ts";

export type StoredItem = Selectable<ItemsTable>;

/** Few votes come after this. */
export const SCORE_SETTLES_MS = DAY;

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
  "author",
  "textSince",
  "loanedAt",
  "accountGone",
] as const;
const changing = (table: string): RawBuilder<unknown> =>
  sql.join(CHANGING.map((column) => sql.ref(`${table}.${column}`)));

interface Storing {
  /** They come from a poll. */
  listed?: boolean;
  /** Without it, a text that has been erased stays so. */
  revive?: Revival;
}

type Known = KnownItem & { id: string };

/**
 * Stores items, given newest first as Reddit lists them, and brings known ones up to date.
 * Returns those that no poll had stored before, oldest first.
 */
export async function storeItems(db: Db, newestFirst: readonly Item[], storing: Storing = {}): Promise<Item[]> {
  const items = [...new Map(newestFirst.map((item) => [item.id, item])).values()].reverse();
  if (items.length === 0) return [];
  const store = async (db: Db): Promise<Item[]> => {
    // Locked in order: polls and refreshes bring the same items in different orders, and would deadlock on them.
    const { rows } = await sql<Known>`
      select id, author, deleted, removed_by, listed, text_since, loaned_at, traits->'reports' as reports
      from items where id = any(${items.map(({ id }) => id)}) order by id for no key update`.execute(db);
    const byId = new Map(rows.map((row) => [row.id, row]));
    await upsert(db, await toRows(db, items, byId, storing));
    return items.filter(({ id }) => !byId.get(id)?.listed);
  };
  return db.isTransaction ? store(db) : db.transaction().execute(store);
}

async function toRows(
  db: Db,
  items: Item[],
  byId: Map<string, Known>,
  { listed = false, revive }: Storing,
): Promise<Insertable<ItemsTable>[]> {
  const { rows: erasedPosts } = await sql<{ id: string }>`
    select id from items where id = any(${items.map(({ postId }) => postId)})
      and (deleted or (author is null and text_since is null))`.execute(db);
  const untitled = new Set(erasedPosts.map(({ id }) => id));
  const now = new Date();
  return items.map((item: Item & { reportedBy?: string[] }) => {
    const { reportedBy: _, ...columns } = item;
    const known = byId.get(item.id);
    // A page that was read just before a deletion can arrive just after it.
    const terms = {
      ...termsFor(item, known, { listed, revive }, now),
      deleted: item.deleted || known?.deleted === true,
    };
    const erased = isErased(terms);
    const title = item.kind === "comment" && untitled.has(item.postId) ? null : item.title;
    return {
      ...columns,
      ...terms,
      ...(erased
        ? { ...NO_TEXT, traits: traitsWithoutText(item.traits) }
        : { title, comparable: comparable(textOfItem(item)) }),
      // A score needs the author of a deleted comment. A forgotten name comes back only with the text.
      author: known?.author ?? (known && erased ? null : item.author),
      accountGone: Boolean(known?.author) && showsDeletedAccount(item),
      listed,
      scoreSettled: +now - +item.createdAt >= SCORE_SETTLES_MS,
    };
  });
}

async function upsert(db: Db, rows: Insertable<ItemsTable>[]): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}) as (keyof ItemsTable)[];
  const names = columns.map((column) => column.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
  // One JSON value costs far less to build and to plan than thirty parameters a row.
  const records = rows.map((row: Record<string, unknown>) =>
    Object.fromEntries(columns.map((column, at) => [names[at], row[column]])),
  );
  await db
    .insertInto("items")
    .columns(columns)
    .expression(
      sql`select ${sql.join(columns.map((column) => sql.ref(column)))} from jsonb_populate_recordset(null::items, ${JSON.stringify(records)})`,
    )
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
          // Nor does it come with its post's title.
          title: sql`case when excluded.deleted then null else coalesce(items.title, excluded.title) end`,
          accountGone: sql`items.account_gone or excluded.account_gone`,
          listed: sql`items.listed or excluded.listed`,
        })
        .where(
          sql<boolean>`(${changing("items")}) is distinct from (${changing("excluded")}) or excluded.listed > items.listed`,
        ),
    )
    .execute();
}

export function findItem(db: Db, id: string): Promise<StoredItem | undefined> {
  return db.selectFrom("items").selectAll().where("id", "=", id).executeTakeFirst();
}

export function findItems(db: Db, ids: readonly string[]): Promise<StoredItem[]> {
  return db.selectFrom("items").selectAll().where("id", "=", sql<string>`any(${ids})`).execute();
}

/** Those of the ids that a poll has seen before. */
export async function alreadyListed(db: Db, ids: readonly string[]): Promise<Set<string>> {
  if (ids.length === 0) return new Set();
  const rows = await db
    .selectFrom("items")
    .select("id")
    .where("id", "=", sql<string>`any(${ids})`)
    .where("listed", "=", true)
    .execute();
  return new Set(rows.map(({ id }) => id));
}
