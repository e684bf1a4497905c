import { type Insertable, type RawBuilder, type Selectable, sql } from "kysely";
import { DAY } from "../../input/durations.ts";
import { type Item, redditNow } from "../../reddit/reddit.ts";
import { COLUMN_NAMES } from "../db/column-names.ts";
import type { ItemsTable } from "../db/tables.ts";
import { type Db, inTransaction, type Store } from "../store.ts";
import { changesQueue, compareVersions, type ItemChange, type KnownVersion } from "./item-changes.ts";
import { comparedTextOf } from "./item-text.ts";
import { type KnownTraits, looksDifferent, withDismissedReports } from "./known-traits.ts";
import {
  isErased,
  type KnownItem,
  NO_TEXT,
  OVERDUE,
  type Restoring,
  retentionFor,
  showsDeletedAccount,
  traitsWithoutText,
} from "./text-retention.ts";

export type StoredItem = Selectable<ItemsTable>;

/** Few votes come after this. */
export const SCORE_SETTLES_MS = DAY;

const CHANGING = [
  "body",
  "comparable",
  "linkKeys",
  "deleted",
  "removedBy",
  "approvedBy",
  "approvedAt",
  "editedAt",
  "revision",
  "revisedAt",
  "originalBody",
  "previousBody",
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
  "authorId",
  "textSince",
  "rereadAt",
  "accountGone",
] as const;
const changing = (table: string): RawBuilder<unknown> =>
  sql.join(CHANGING.map((column) => sql.ref(`${table}.${column}`)));

interface Storing {
  /** They come from a poll. */
  listed?: boolean;
  /** Without it, a text that has been erased stays so. */
  restoreText?: Restoring;
  /** When the reading began, if it may have taken long enough for another to overtake it. */
  readAt?: Date;
}

type Known = KnownItem &
  KnownVersion &
  KnownTraits &
  Pick<StoredItem, "id" | "authorId" | "approvedBy" | "comparable" | "linkKeys">;

interface Update extends ReturnType<typeof compareVersions> {
  item: Item;
  known: Known | undefined;
}

/**
 * Stores items, given newest first as Reddit lists them, brings known ones up to date and queues those that changed.
 * Returns those that no poll had stored before, oldest first.
 */
export async function storeItems(store: Store, newestFirst: readonly Item[], storing: Storing = {}): Promise<Item[]> {
  const items = [...new Map(newestFirst.map((item) => [item.id, item])).values()].reverse();
  if (items.length === 0) return [];
  return inTransaction(store, async ({ db, jobs }) => {
    // Locked in order: polls and refreshes bring the same items in different orders, and would deadlock on them.
    const { rows } = await sql<Known>`
      select id, author, author_id, deleted, removed_by, approved_by, listed, text_since, loaned_at,
        traits->'reports' as reports, body, edited_at, revision, revised_at, original_body, previous_body, flair_id, flair_text,
        comparable, link_keys, traits->'nsfw' as nsfw, traits->'spoiler' as spoiler,
        traits->'picture' is not null as has_picture, traits->'dismissedReports' as dismissed_reports
      from items where id = any(${items.map(({ id }) => id)}) order by id for no key update`.execute(db);
    const byId = new Map(rows.map((row) => [row.id, row]));
    const now = new Date();
    const updates = items.map((item): Update => {
      const known = byId.get(item.id);
      return { item, known, ...compareVersions(item, known, storing.readAt ?? now, now) };
    });
    await upsert(db, await toRows(db, updates, storing, now));
    for (const update of updates) if (update.change === "rewrite") await outdateApproval(db, update);
    for (const change of ["rewrite", "typo", "other"] satisfies ItemChange[]) {
      const itemIds = updates.flatMap((update) => (update.change === change ? update.item.id : []));
      if (itemIds.length > 0) await jobs.enqueue(db, changesQueue, { itemIds, change });
    }
    const redrawn = updates.flatMap(({ item, known }) => (known && looksDifferent(item, known) ? item.id : []));
    if (redrawn.length > 0) await jobs.enqueue(db, changesQueue, { itemIds: redrawn, change: "appearance" });
    return items.filter(({ id }) => !byId.get(id)?.listed);
  });
}

/**
 * An unmarked edit has no time. It surely came after an approval that we saw beside the old text, and after a click,
 * which reads the item first. Any other approval may have been of the new text, and stands.
 */
async function outdateApproval(db: Db, { item, known }: Update): Promise<void> {
  const { id, approvedBy, approvedAt, editedAt } = item;
  if (!approvedBy || (editedAt && approvedAt && approvedAt > editedAt)) return;
  const clicked = sql<boolean>`exists (
    select from verdicts where item_id = ${id} and outcome = 'approved' and actor->>'kind' = 'chat')`;
  await db
    .updateTable("items")
    .set({ approvalOutdatedAt: editedAt ?? redditNow() })
    .where("id", "=", id)
    .$if(!editedAt && !known?.approvedBy, (update) => update.where(clicked))
    .execute();
}

async function toRows(
  db: Db,
  updates: Update[],
  { listed = false, restoreText }: Storing,
  now: Date,
): Promise<Insertable<ItemsTable>[]> {
  const { rows: erasedPosts } = await sql<{ id: string }>`
    select id from items where id = any(${updates.map(({ item }) => item.postId)})
      and (deleted or (author is null and text_since is null))`.execute(db);
  const untitled = new Set(erasedPosts.map(({ id }) => id));
  return updates.map(({ item: read, known, text, change }) => {
    const { reportedBy: _, ...item }: Item & { reportedBy?: string[] } = {
      ...read,
      ...text,
      traits: withDismissedReports(read.traits, known),
    };
    // A rewritten text is judged and may get a card, however long ago the old one was erased.
    const restoring = change === "rewrite" && !known?.textSince ? "for-cards" : restoreText;
    // A page that was read just before a deletion can arrive just after it.
    const terms = {
      ...retentionFor(item, known, { listed, restoreText: restoring }, now),
      deleted: item.deleted || known?.deleted === true,
    };
    const erased = isErased(terms);
    // Polls bring the same items again and again.
    const { comparable, linkKeys } = known?.comparable && known.body === item.body ? known : comparedTextOf(item);
    const title = item.kind === "comment" && untitled.has(item.postId) ? null : item.title;
    // A score needs the author of a deleted comment. A forgotten name comes back only with the text.
    const author = known?.author ?? (known && erased ? null : item.author);
    return {
      ...item,
      ...terms,
      ...(erased ? { ...NO_TEXT, traits: traitsWithoutText(item.traits) } : { title, comparable }),
      linkKeys: erased && (terms.deleted || author === null) ? [] : linkKeys,
      author,
      authorId: author === null ? null : (known?.authorId ?? item.authorId),
      accountGone: Boolean(known?.author) && showsDeletedAccount(item),
      listed,
      scoreSettled: +now - +item.createdAt >= SCORE_SETTLES_MS,
    };
  });
}

async function upsert(db: Db, rows: Insertable<ItemsTable>[]): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}) as (keyof ItemsTable)[];
  const names = columns.map((column) => COLUMN_NAMES.snakeCase(column));
  // One JSON value costs far less to build and to plan than thirty parameters a row.
  const blank = Object.fromEntries(names.map((name): [string, unknown] => [name, null]));
  const records = rows.map((row: Record<string, unknown>) => {
    const record = { ...blank };
    for (const [at, name] of names.entries()) record[name] = row[columns[at] ?? name];
    return record;
  });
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

/** For items that are known by their ids alone to be deleted. The next round of erasure takes their texts. */
export async function markDeleted(db: Db, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  await db
    .updateTable("items")
    .set({ deleted: true, textSince: OVERDUE, rereadAt: null })
    .where("id", "in", ids)
    .where("deleted", "=", false)
    .execute();
}

export function findItem(db: Db, id: string): Promise<StoredItem | undefined> {
  return db.selectFrom("items").selectAll().where("id", "=", id).executeTakeFirst();
}

export function findItems(db: Db, ids: readonly string[]): Promise<StoredItem[]> {
  return db.selectFrom("items").selectAll().where("id", "=", sql<string>`any(${ids})`).execute();
}

/** The ids of those that a poll has seen before. */
export async function alreadyListed(db: Db, items: readonly Item[]): Promise<Set<string>> {
  const ids = items.map(({ id }) => id);
  if (ids.length === 0) return new Set();
  const rows = await db
    .selectFrom("items")
    .select("id")
    .where("id", "=", sql<string>`any(${ids})`)
    .where("listed", "=", true)
    .execute();
  return new Set(rows.map(({ id }) => id));
}
