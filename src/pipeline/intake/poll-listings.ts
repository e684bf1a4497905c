import type { Item } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { alreadyListed } from "../../store/items/stored-items.ts";
import { noteUnreadable } from "../../store/items/unreadable-entries.ts";
import { inTransaction, type Store } from "../../store/store.ts";
import type { Subreddit } from "../../store/subreddits/watch-list.ts";
import type { Services } from "../feature.ts";
import { raiseNotice } from "../notices.ts";
import { markLost } from "./access.ts";
import { type Arrivals, ingestItems, isNews } from "./ingest.ts";
import type { FeedMark, Listing } from "./listings.ts";
import { ingestModLog, readLog } from "./log-feed.ts";
import { type FeedResult, readFeed } from "./read-feed.ts";

/** Reads listings side by side and stores what they hold. One listing's failure does not hold back the others. */
export async function pollListings(services: Services, listings: Listing[], botName: string): Promise<void> {
  const { store, log } = services;
  const readAt = new Date();
  const failures: unknown[] = [];
  const refused = new Set<Subreddit>();
  const eachReading = async <Entry>(
    mark: FeedMark,
    read: (listing: Listing) => AsyncIterable<FeedResult<Entry>>,
    ingest: (reading: FeedResult<Entry>) => Promise<void>,
    after?: Promise<void>,
  ): Promise<void> => {
    const take = async (listing: Listing): Promise<void> => {
      for await (const reading of read(listing)) {
        await after;
        if (reading.outcome === "refused") for (const subreddit of reading.subreddits) refused.add(subreddit);
        await ingest({ ...reading, subreddits: reading.subreddits.filter((subreddit) => !refused.has(subreddit)) });
        await noteUnreadable(store.db, log, reading.unreadable);
      }
    };
    const ofFeed = listings.filter((listing) => listing.mark === mark);
    await Promise.all(ofFeed.map((listing) => take(listing).catch((error: unknown) => failures.push(error))));
  };

  // A log that is read goes in first, so that new comments are judged knowing the latest removals.
  const logs = eachReading(
    "logReadAt",
    (listing) => readLog(services.reddit.modLog, listing),
    ({ entries, subreddits }) => ingestModLog(services, entries, subreddits, botName, readAt),
  );
  const items = (["commentsReadAt", "postsReadAt"] as const).map((mark) =>
    eachReading(
      mark,
      (listing) => readItems(services, mark, listing),
      (reading) => ingestFeed(store, reading, mark, readAt),
      logs,
    ),
  );
  await Promise.all([logs, ...items]);
  for (const subreddit of refused) await markLost(services, subreddit);
  if (failures.length > 0) throw failures.find((error) => !(error instanceof RedditError)) ?? failures[0];
}

/** One transaction, since a gap cannot be seen again once the mark has moved. */
function ingestFeed(
  store: Store,
  { entries, subreddits, outcome }: FeedResult<Item>,
  mark: Arrivals["mark"],
  readAt: Date,
): Promise<void> {
  return inTransaction(store, async (store) => {
    await ingestItems(store, { items: entries, subreddits, mark, readAt });
    if (outcome !== "overflowed") return;
    for (const { name } of subreddits) await reportGap(store, name, mark === "postsReadAt" ? "posts" : "comments");
  });
}

function readItems(
  { store: { db }, reddit }: Services,
  mark: Arrivals["mark"],
  { subreddits, sweepMs }: Listing,
): AsyncIterable<FeedResult<Item>> {
  // Age alone proves nothing: a listing can lag by many minutes.
  const isOldNews = async (tail: Item[], lastRead: Date): Promise<boolean> => {
    const recent = tail.filter((item) => isNews(item, subreddits, mark));
    const seen = await alreadyListed(db, recent);
    return recent.every(({ id, createdAt }) => seen.has(id) && +createdAt <= +lastRead - sweepMs);
  };
  const isAllNew = async (tail: Item[]): Promise<boolean> =>
    tail.every((item) => isNews(item, subreddits, mark)) && (await alreadyListed(db, tail)).size === 0;
  return readFeed(
    { mark, page: mark === "postsReadAt" ? reddit.newPosts : reddit.newComments, isOldNews, isAllNew },
    subreddits,
  );
}

function reportGap(store: Store, subreddit: string, what: string): Promise<void> {
  return raiseNotice(store, {
    title: `Some ${what} in r/${subreddit} were not checked`,
    text: "Reddit lists only the newest 1,000 or so, and more than that arrived while Modroom could not read.",
  });
}
