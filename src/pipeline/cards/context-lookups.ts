import { type Selectable, sql } from "kysely";
import { DAY, MINUTE } from "../../input/durations.ts";
import type { Priority } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { isScarce } from "../../reddit/reserves.ts";
import type { Tables } from "../../store/db/tables.ts";
import { lookUpAccountNamed, lookUpAccounts, storedAccounts } from "../../store/items/accounts.ts";
import { lookUpNotes } from "../../store/items/author-notes.ts";
import { findItems, storeItems } from "../../store/items/stored-items.ts";
import type { Queue } from "../../store/jobs/queues.ts";
import { inTransaction } from "../../store/store.ts";
import { hasPermission } from "../../store/subreddits/roster.ts";
import { watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import type { Services } from "../feature.ts";

export const contextQueue: Queue<object> = { name: "card-context", workers: 1, chain: true };

type Wanted = Selectable<Tables["cardContexts"]>;

/** Below the histories that new cards wait for, and above the routine ones, which can use up any budget. */
const PRIORITY: Priority = "history";
const POLLS_BETWEEN_ROUNDS = { usual: 2, scarce: 6 };
const CARDS_A_ROUND = 50;
/** Each of these costs a request. */
const NAMES_A_ROUND = 5;
const ACCOUNT_FRESH_MS = DAY;
const GIVE_UP_AFTER_MS = 15 * MINUTE;

/** One round: at most three batched requests for the newest cards that wait, which are then drawn again. */
export async function lookUpContexts(services: Services): Promise<void> {
  const { store, reddit, pace } = services;
  const { db } = store;
  const cards = await db
    .selectFrom("cardContexts")
    .selectAll()
    .where(sql<boolean>`waiting`)
    .orderBy("askedAt", "desc")
    .limit(CARDS_A_ROUND)
    .execute();
  if (cards.length === 0) return;
  // Queued first, so that a card which comes meanwhile waits for this one and starts no sooner round.
  const polls = POLLS_BETWEEN_ROUNDS[isScarce(reddit.budget()) ? "scarce" : "usual"];
  await store.jobs.enqueue(db, contextQueue, {}, { delayMs: polls * pace.pollMs });

  const unfinished = new Set<Wanted>();
  for (const lookUp of [readQuoted, readAccounts, readNotes]) {
    const left = await lookUp(services, cards).catch((error: unknown) => {
      if (!(error instanceof RedditError)) throw error;
      return error.transient ? cards : [];
    });
    for (const card of left) if (Date.now() - +card.askedAt < GIVE_UP_AFTER_MS) unfinished.add(card);
  }
  const finished = cards.flatMap((card) => (unfinished.has(card) ? [] : card.cardId));
  await inTransaction(store, async ({ db, jobs }) => {
    await sql`update card_contexts set waiting = false where card_id = any(${finished}::uuid[])`.execute(db);
    // Below new cards. One that has gained nothing is not edited.
    for (const { source, cardId } of cards) await jobs.showCard(db, { source, id: cardId }, { priority: -1 });
  });
}

// Each of these returns the cards that it has left for the next round.

async function readQuoted({ store, reddit }: Services, cards: Wanted[]): Promise<Wanted[]> {
  const ids = new Set(cards.flatMap(({ quotedId }) => quotedId ?? []));
  // Without a text or a name, its author may have asked to be forgotten.
  for (const { id, textSince, deleted, author } of await findItems(store.db, [...ids]))
    if (textSince || deleted || !author) ids.delete(id);
  if (ids.size === 0) return [];
  const readAt = new Date();
  await storeItems(store, await reddit.current([...ids], PRIORITY), { restoreText: "for-cards", readAt });
  return [];
}

async function readAccounts({ store: { db }, reddit }: Services, cards: Wanted[]): Promise<Wanted[]> {
  const unread = new Set(cards.flatMap(({ authorKey }) => authorKey ?? []));
  for (const { authorKey, readAt } of (await storedAccounts(db, [...unread])).values())
    if (Date.now() - +readAt < ACCOUNT_FRESH_MS) unread.delete(authorKey);
  if (unread.size === 0) return [];
  const { rows: withIds } = await sql<{ authorKey: string; authorId: string }>`
    select name as author_key, author_id from unnest(${[...unread]}::text[]) as name, lateral (
      select author_id from items where author_key = name and author_id is not null limit 1) as its`.execute(db);
  try {
    if (withIds.length > 0) await lookUpAccounts(db, reddit, withIds, PRIORITY);
    for (const { authorKey } of withIds) unread.delete(authorKey);
  } catch (error) {
    // A token without the scope for it can still ask by name.
    if (!(error instanceof RedditError) || error.transient) throw error;
  }
  for (const name of [...unread].slice(0, NAMES_A_ROUND)) {
    await lookUpAccountNamed(db, reddit, name, PRIORITY).catch((error: unknown) => {
      if (!(error instanceof RedditError) || error.transient) throw error;
    });
    unread.delete(name);
  }
  return cards.filter(({ authorKey }) => authorKey && unread.has(authorKey));
}

async function readNotes({ store: { db }, reddit }: Services, cards: Wanted[]): Promise<Wanted[]> {
  // One subreddit whose notes the bot may not read could cost the others theirs.
  const readable = (await watchedSubreddits(db)).flatMap(({ key, botPermissions, lostReason }) =>
    !lostReason && hasPermission(botPermissions, "access") ? key : [],
  );
  const keys = cards.flatMap(({ subreddit, authorKey }) =>
    authorKey && readable.includes(subreddit) ? { subreddit, authorKey } : [],
  );
  await lookUpNotes(db, reddit, keys, PRIORITY);
  return [];
}
