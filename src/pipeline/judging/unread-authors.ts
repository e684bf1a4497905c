import { sql } from "kysely";
import { HOUR } from "../../input/durations.ts";
import { ITEMS_PER_REQUEST, type Reddit } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { lookUpAccounts, storedAccounts } from "../../store/items/accounts.ts";
import { inTransaction } from "../../store/store.ts";
import type { Services } from "../feature.ts";
import { raiseNotice, resolveNotice } from "../notices.ts";
import { HISTORY_TIMEOUT_MS } from "./fetch-histories.ts";
import { historyBacklog, queueWishes, urgencyWith, type Wish } from "./history-requests.ts";

/** For fewer, the request is better spent on one of their histories. */
const FEWEST_AUTHORS = 4;
/** In one round. */
const MOST_LOOKUPS = 3;
const REFUSED = "accounts-refused";

/** Each refusal costs a request, just when they are short. */
const refusedAt = new WeakMap<Reddit, number>();

type Unread = Wish & { authorKey: string; authorId: string };

/** While histories are short of requests, one request tells which of a hundred authors should be read first. */
export async function rankUnreadAuthors(services: Services): Promise<void> {
  const { db } = services.store;
  await db
    .deleteFrom("unreadAuthors")
    .where("askedAt", "<", new Date(Date.now() - HISTORY_TIMEOUT_MS))
    .execute();
  // A lookup must not wait behind the histories that it is there to choose.
  for (let lookups = 0, more = true; more && lookups < MOST_LOOKUPS; lookups++) more = await rankNext(services);
}

/** Returns whether more are waiting. */
async function rankNext(services: Services): Promise<boolean> {
  const { store, reddit } = services;
  const { db } = store;
  const { rows: waiting } = await sql<Unread>`
    select unread_authors.*, author_key, author_id from unread_authors join items on id = item_id
    where author_id is not null order by urgency desc, asked_at desc limit ${5 * ITEMS_PER_REQUEST}`.execute(db);
  if (waiting.length === 0) return false;
  const keys = waiting.map(({ authorKey }) => authorKey);
  const known = await storedAccounts(db, keys);
  const unknown = new Map(waiting.filter(({ authorKey }) => !known.has(authorKey)).map((one) => [one.authorKey, one]));
  const authors = [...unknown.values()].slice(0, ITEMS_PER_REQUEST);
  if (authors.length >= FEWEST_AUTHORS) await lookUpUnlessRefused(services, authors);

  const accounts = await storedAccounts(db, keys);
  const ranked = waiting.filter(
    ({ authorKey }) => known.has(authorKey) || authors.some((one) => one.authorKey === authorKey),
  );
  const wishes = ranked.map((wish) => ({ ...wish, urgency: urgencyWith(accounts.get(wish.authorKey), wish) }));
  await inTransaction(store, async (store) => {
    await queueWishes(store, wishes, {
      budget: reddit.budget(),
      backlog: await historyBacklog(store.db),
      judged: true,
    });
    await store.db
      .deleteFrom("unreadAuthors")
      .where(
        "itemId",
        "in",
        ranked.map(({ itemId }) => itemId),
      )
      .execute();
  });
  return unknown.size >= 2 * ITEMS_PER_REQUEST;
}

async function lookUpUnlessRefused({ store, reddit }: Services, authors: Unread[]): Promise<void> {
  if (Date.now() - (refusedAt.get(reddit) ?? 0) < HOUR) return;
  try {
    await lookUpAccounts(store.db, reddit, authors, "suspect-history");
    await resolveNotice(store, REFUSED);
  } catch (error) {
    if (!(error instanceof RedditError) || error.transient) throw error;
    refusedAt.set(reddit, Date.now());
    const text = `${error.message}. Requests are short, and without this Modroom cannot read new accounts' histories first. A refresh token needs the scope privatemessages for it: run modroom init to get a new one.`;
    await raiseNotice(store, { topic: REFUSED, title: "Modroom cannot look up accounts", text });
  }
}
