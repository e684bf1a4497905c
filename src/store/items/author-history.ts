import { type Selectable, sql } from "kysely";
import type { Log } from "../../log.ts";
import {
  ITEMS_PER_REQUEST,
  type Item,
  type Priority,
  type ProfileAvailability,
  type Reddit,
} from "../../reddit/reddit.ts";
import { isRefusal, RedditError } from "../../reddit/reddit-error.ts";
import { isPlaceholder } from "../../text/reddit-site.ts";
import { batched, byQuestion, numbered } from "../db/batched.ts";
import { upsertRows } from "../db/db.ts";
import type { Tables } from "../db/tables.ts";
import { type Db, exclusively, inTransaction, type Store } from "../store.ts";
import { type StoredItem, storeItems } from "./stored-items.ts";
import { noteUnreadable } from "./unreadable-entries.ts";

// One history per author serves every check and command. Its items live in the items table, beside those from polls.

export interface HistoryNeed {
  /** How many of the author's latest activities. */
  depth: number;
  /** What was fetched since then is recent enough. */
  freshSince: Date;
}

export type HeldHistory = Selectable<Tables["authorHistories"]>;

const HISTORY_COLUMNS = [
  "id",
  "kind",
  "subreddit",
  "createdAt",
  "permalink",
  "url",
  "crosspostOf",
  "comparable",
  "linkKeys",
  "title",
  "postId",
  "parentId",
  "byOp",
] as const;
export type HistoryItem = Pick<StoredItem, (typeof HISTORY_COLUMNS)[number]> & {
  /** A text post that another subreddit has removed shows only its title. */
  bodyWithheld?: boolean;
  /** Its text is unknown, which is not the same as empty. */
  erased?: boolean;
};

const IS_ERASED = sql<boolean>`(text_since is null and loaned_at is null)`;

export const UNAVAILABLE_BECAUSE: Record<Exclude<ProfileAvailability, "available">, string> = {
  suspended: "the account is suspended",
  missing: "the account does not exist, is deleted or is shadowbanned",
  hidden: "the profile is empty or hidden",
};

interface Sources {
  store: Store;
  reddit: Reddit;
  log: Log;
}

export const heldHistory = batched(async (db, authors: readonly string[]): Promise<(HeldHistory | undefined)[]> => {
  const keys = authors.map((author) => author.toLowerCase());
  const held = await db
    .selectFrom("authorHistories")
    .selectAll()
    .where("authorKey", "=", sql<string>`any(${keys})`)
    .execute();
  return keys.map((key) => held.find(({ authorKey }) => authorKey === key));
});

export function isGoodEnough(held: HeldHistory | undefined, need: HistoryNeed): boolean {
  return held !== undefined && held.fetchedAt >= need.freshSince && (held.complete || held.depth >= need.depth);
}

/** Reddit is asked only if what we hold will not do. */
export function ensureHistory(
  sources: Sources,
  author: string,
  need: HistoryNeed & { priority: Priority },
): Promise<ProfileAvailability> {
  const ensure = async (store: Store): Promise<ProfileAvailability> => {
    const held = await heldHistory(store.db, author);
    if (held && isGoodEnough(held, need)) return held.availability;
    return readProfile(
      { ...sources, store },
      author,
      need,
      held?.bookmark && held.fetchedAt >= need.freshSince ? held : undefined,
    );
  };
  // Workers with the same author share one request. A moderator waits for nobody, and ties up no connection.
  return need.priority === "interactive"
    ? ensure(sources.store)
    : exclusively(sources.store, `history:${author.toLowerCase()}`, ensure);
}

/** A history that is recent enough and only too short is read on from where it ends. */
async function readProfile(
  { store, reddit, log }: Sources,
  author: string,
  need: { depth: number; priority: Priority },
  begun: HeldHistory | undefined,
): Promise<ProfileAvailability> {
  const fetchedAt = begun?.fetchedAt ?? new Date();
  const items: Item[] = [];
  let availability: ProfileAvailability;
  let from = begun?.bookmark ?? undefined;
  let depth = begun?.depth ?? 0;
  try {
    do {
      const page = await reddit.history(author, { priority: need.priority, from });
      await noteUnreadable(store.db, log, page.unreadable);
      items.push(...page.entries);
      depth += page.entries.length + page.unreadable.length;
      from = page.next;
    } while (from && depth < need.depth);
    availability = begun || items.length > 0 ? "available" : "hidden";
  } catch (error) {
    if (!isRefusal(error)) throw error;
    availability = error.failure === "forbidden" ? "suspended" : "missing";
    from = undefined;
  }

  const complete = from === undefined;
  const reachesBackTo = complete ? new Date(0) : (items.at(-1)?.createdAt ?? begun?.reachesBackTo ?? fetchedAt);
  const history = {
    authorKey: author.toLowerCase(),
    fetchedAt,
    availability,
    depth,
    complete,
    reachesBackTo,
    bookmark: from ?? null,
  };
  await storeItems(store, items, { restoreText: "for-checks", readAt: begun ? undefined : fetchedAt });
  const skipped = await skippedBy(store.db, history, items, begun?.reachesBackTo);
  const stillThere = await notDeleted({ store, reddit }, skipped, need.priority);
  await inTransaction(store, async ({ db }) => {
    await markOffProfile(db, [...items.map(({ id }) => id), ...stillThere], skipped);
    await upsertRows(db, "authorHistories", ["authorKey"], [history]);
  });
  return availability;
}

/** The stored items that lie within what a profile has just shown, and that it left out. */
async function skippedBy(
  db: Db,
  { authorKey, reachesBackTo }: HeldHistory,
  fetched: Item[],
  before?: Date,
): Promise<string[]> {
  if (fetched.length === 0) return [];
  // Not simply the first: a profile lists pinned posts on top.
  const newest = new Date(Math.max(...fetched.map(({ createdAt }) => createdAt.getTime())));
  const rows = await db
    .selectFrom("items")
    .select("id")
    .where((row) => row.and({ authorKey, deleted: false }))
    .where("createdAt", before ? "<" : "<=", before ?? newest)
    .where("createdAt", ">", reachesBackTo)
    .where(sql<boolean>`id <> all(${fetched.map(({ id }) => id)})`)
    .orderBy("createdAt", "desc")
    .execute();
  return rows.map(({ id }) => id);
}

/** A profile may also leave out what moderators removed. Only the items themselves tell that from a deletion. */
async function notDeleted(
  { store, reddit }: Omit<Sources, "log">,
  skipped: string[],
  priority: Priority,
): Promise<string[]> {
  const current = await reddit
    .current(skipped.slice(0, ITEMS_PER_REQUEST), priority)
    .catch((error: unknown) => (error instanceof RedditError ? [] : Promise.reject(error)));
  // Another subreddit withholds what it has removed, and the text that we hold is the better one.
  const readable = current.filter(({ deleted, body }) => deleted || !isPlaceholder(body));
  await storeItems(store, readable, { restoreText: "for-checks" });
  return current.flatMap(({ id, deleted }) => (deleted ? [] : id));
}

/** What is skipped and not known to exist counts as deleted: reposting to mend a typo is no repeat. */
async function markOffProfile(db: Db, existing: string[], skipped: string[]): Promise<void> {
  const missing = sql<boolean>`(id <> all(${existing}))`;
  await db
    .updateTable("items")
    .set({ offProfile: missing })
    .where("id", "=", sql<string>`any(${[...existing, ...skipped]})`)
    .where("offProfile", "!=", missing)
    .execute();
}

/** The author's latest activities, newest first, with the item in its place even if the profile lacks it. */
export const storedHistory = batched(
  async (db, asked: readonly { item: StoredItem; limit: number; upToItem: boolean }[]): Promise<HistoryItem[][]> => {
    const questions = asked.map(({ item, limit, upToItem }) => ({
      item: item.id,
      author: item.authorKey,
      until: upToItem ? item.createdAt : "infinity",
      place: item.seq,
      most: limit,
    }));
    // Within the item's own second, only a poll's order can say that another came after it.
    const { rows } = await sql<HistoryItem & { at: number }>`
      select at, history.*
      from jsonb_to_recordset(${numbered(questions)}) as asked(at int, item text, author text, until timestamptz, place bigint, most int),
        lateral (
          select ${sql.join(HISTORY_COLUMNS.map((column) => sql.ref(column)))}, ${IS_ERASED} as erased,
            kind = 'post' and url is null and body = '[removed]' as body_withheld
          from items
          where author_key = asked.author and created_at <= until and not (created_at = until and listed and seq > place)
            and (id = item or not (off_profile or deleted))
          order by created_at desc, seq desc limit most
        ) as history`.execute(db);
    return byQuestion(asked, rows).map((history, at) => {
      const item = asked[at]?.item;
      return !item || history.some(({ id }) => id === item.id) ? history : [...history, item];
    });
  },
);

/**
 * All that the profile has shown, and what polls have brought since, newest first. A fetch brings back the text of all
 * that it lists, so what is still erased is not on the profile.
 */
export function wholeHistory(
  db: Db,
  { authorKey, reachesBackTo, depth }: HeldHistory,
  itemId: string,
): Promise<StoredItem[]> {
  return db
    .selectFrom("items")
    .selectAll()
    .where("authorKey", "=", authorKey)
    .where("createdAt", ">=", reachesBackTo)
    .where(IS_ERASED, "=", false)
    .where((row) => row.or([row("id", "=", itemId), row.and({ offProfile: false, deleted: false })]))
    .orderBy("createdAt", "desc")
    .orderBy("seq", "desc")
    .limit(depth + ITEMS_PER_REQUEST)
    .execute();
}
