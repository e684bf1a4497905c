import { recordLocks } from "../cases/lock-log.ts";
import { recordModLog } from "../cases/mod-log.ts";
import { inTransaction, type Store } from "../db/store.ts";
import { alreadyListed } from "../items/stored-items.ts";
import { noteUnreadable } from "../items/unreadable-entries.ts";
import { raiseNotice } from "../notices/notices.ts";
import type { Item, ModLogEntry } from "../reddit/reddit.ts";
import { type Subreddit, updateSubreddits } from "../subreddits/watch-list.ts";
import { forgetWikiPages } from "../subreddits/wiki-pages.ts";
import { markLost } from "./access.ts";
import { type Arrivals, admitItems, isNews } from "./admit-items.ts";
import type { Intake } from "./intake.ts";
import type { FeedMark, Listing } from "./listings.ts";
import { type Reading, readFeed } from "./read-feed.ts";

const LOG_OVERLAP_MS = 30_000;

/** Reads listings side by side and stores what they hold. One listing's failure does not hold back the others. */
export async function pollListings(intake: Intake, listings: Listing[], botName: string): Promise<void> {
  const { store, log } = intake;
  const readAt = new Date();
  const failures: unknown[] = [];
  const readAll = async <Entry>(mark: FeedMark, read: (listing: Listing) => Promise<Reading<Entry>>) => {
    const ofFeed = listings.filter((listing) => listing.mark === mark);
    const results = await Promise.allSettled(ofFeed.map(async (listing) => ({ ...listing, ...(await read(listing)) })));
    for (const result of results) if (result.status === "rejected") failures.push(result.reason);
    return results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  };
  const [logs, commentsReadAt, postsReadAt] = await Promise.all([
    readAll("logReadAt", (listing) => readLog(intake, listing)),
    readAll("commentsReadAt", (listing) => readItems(intake, "commentsReadAt", listing)),
    readAll("postsReadAt", (listing) => readItems(intake, "postsReadAt", listing)),
  ]);
  const readings = [...logs, ...commentsReadAt, ...postsReadAt];
  const refused = new Set(readings.flatMap((reading) => reading.refused));
  const readable = (subreddits: Subreddit[]): Subreddit[] => subreddits.filter((subreddit) => !refused.has(subreddit));

  // The log goes in first, so that new comments are judged knowing the latest removals.
  for (const { entries, subreddits } of logs) await admitModLog(intake, entries, readable(subreddits), botName, readAt);
  for (const [mark, ofFeed] of [
    ["commentsReadAt", commentsReadAt],
    ["postsReadAt", postsReadAt],
  ] as const) {
    for (const { entries, subreddits, overflowed } of ofFeed) {
      // One transaction, since the gap cannot be seen again once the mark has moved.
      await inTransaction(store, async (store) => {
        await admitItems(store, { items: entries, subreddits: readable(subreddits), mark, readAt });
        for (const { name } of overflowed) await reportGap(store, name, mark === "postsReadAt" ? "posts" : "comments");
      });
    }
  }

  await noteUnreadable(
    store.db,
    log,
    readings.flatMap(({ unreadable }) => unreadable),
  );
  for (const subreddit of refused) await markLost(intake, subreddit);
  if (failures.length > 0) throw failures[0];
}

function readLog({ reddit }: Intake, { subreddits, sweepMs }: Listing): Promise<Reading<ModLogEntry>> {
  const isOldNews = async (tail: ModLogEntry[], lastRead: Date): Promise<boolean> =>
    tail.every(({ createdAt }) => +createdAt < +lastRead - Math.max(sweepMs, LOG_OVERLAP_MS));
  return readFeed({ mark: "logReadAt", page: reddit.modLog, isOldNews }, subreddits);
}

function readItems(
  { store: { db }, reddit }: Intake,
  mark: Arrivals["mark"],
  { subreddits, sweepMs }: Listing,
): Promise<Reading<Item>> {
  const seenAmong = (items: Item[]): Promise<Set<string>> =>
    alreadyListed(
      db,
      items.map(({ id }) => id),
    );
  // Age alone proves nothing: a listing can lag by many minutes.
  const isOldNews = async (tail: Item[], lastRead: Date): Promise<boolean> => {
    const recent = tail.filter((item) => isNews(item, subreddits, mark));
    const seen = await seenAmong(recent);
    return recent.every(({ id, createdAt }) => seen.has(id) && +createdAt <= +lastRead - sweepMs);
  };
  const isAllNew = async (tail: Item[]): Promise<boolean> =>
    tail.every((item) => isNews(item, subreddits, mark)) && (await seenAmong(tail)).size === 0;
  return readFeed(
    { mark, page: mark === "postsReadAt" ? reddit.newPosts : reddit.newComments, isOldNews, isAllNew },
    subreddits,
  );
}

async function admitModLog(
  { store, pace }: Intake,
  entries: ModLogEntry[],
  subreddits: Subreddit[],
  botName: string,
  readAt: Date,
): Promise<void> {
  await recordModLog(store, entries, botName);
  await recordLocks(store, entries, botName);
  // The log's times are rounded down to the second, and Reddit's clock is not ours.
  const edits = entries.filter(({ kind }) => kind === "wiki-revised").reverse();
  for (const [subreddit, editedAt] of new Map(edits.map((edit) => [edit.subreddit, edit.createdAt.getTime()]))) {
    await forgetWikiPages(store.db, subreddit, new Date(editedAt + pace.pollMs / 2 + 1000));
  }
  const teamChanges = entries.filter(({ kind }) => kind === "team-changed");
  const changed = subreddits.filter(({ key, rosterReadAt }) =>
    teamChanges.some(
      ({ subreddit, createdAt }) =>
        // The log's times are rounded down to the second.
        subreddit.toLowerCase() === key && createdAt.getTime() + 1000 > (rosterReadAt?.getTime() ?? 0),
    ),
  );
  await updateSubreddits(
    store.db,
    changed.map(({ key }) => key),
    { rosterReadAt: null },
  );
  await updateSubreddits(
    store.db,
    subreddits.map(({ key }) => key),
    { logReadAt: readAt },
  );
}

function reportGap(store: Store, subreddit: string, what: string): Promise<void> {
  return raiseNotice(store, {
    title: `Some ${what} in r/${subreddit} were not checked`,
    text: "Reddit lists only the newest 1,000 or so, and more than that arrived while Modroom could not read.",
  });
}
