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
import { type Feed, type Reading, readFeed } from "./read-feed.ts";

export const FEEDS_PER_GROUP = 3;

/** How far before the last poll a sweep reads, for entries that joined a listing below newer ones. */
const SWEEP_OVERLAP_MS = 120_000;
const LOG_OVERLAP_MS = 30_000;

/**
 * Polls the three listings of subreddits that share them. One listing's failure does not hold back the others.
 * A `sweep` reads on past known items, for any that slipped in between them.
 */
export async function pollGroup(intake: Intake, group: Subreddit[], botName: string, sweep: boolean): Promise<void> {
  const { store, reddit, log } = intake;
  const readAt = new Date();
  const logIsOld = async (tail: ModLogEntry[], lastRead: Date): Promise<boolean> =>
    tail.every(({ createdAt }) => +createdAt < +lastRead - (sweep ? SWEEP_OVERLAP_MS : LOG_OVERLAP_MS));
  const readItems = (mark: Arrivals["mark"], page: Feed<Item>["page"]): Promise<Reading<Item>> => {
    // Age alone proves nothing: a listing can lag by many minutes.
    const isOldNews = async (tail: Item[], lastRead: Date): Promise<boolean> => {
      const recent = tail.filter((item) => isNews(item, group, mark));
      const seen = await alreadyListed(
        store.db,
        recent.map(({ id }) => id),
      );
      return recent.every(
        ({ id, createdAt }) => seen.has(id) && (!sweep || +createdAt <= +lastRead - SWEEP_OVERLAP_MS),
      );
    };
    const isAllNew = async (tail: Item[]): Promise<boolean> =>
      tail.every((item) => isNews(item, group, mark)) &&
      (
        await alreadyListed(
          store.db,
          tail.map(({ id }) => id),
        )
      ).size === 0;
    return readFeed({ mark, page, isOldNews, isAllNew }, group);
  };
  const results = await Promise.allSettled([
    readFeed({ mark: "logReadAt", page: reddit.modLog, isOldNews: logIsOld }, group),
    readItems("commentsReadAt", reddit.newComments),
    readItems("postsReadAt", reddit.newPosts),
  ]);
  const [modLog, comments, posts] = results;
  const readings = results.flatMap((result): Reading<unknown>[] =>
    result.status === "fulfilled" ? [result.value] : [],
  );
  const refused = new Set(readings.flatMap((reading) => reading.refused));
  const subreddits = group.filter((subreddit) => !refused.has(subreddit));

  // The log goes in first, so that new comments are judged knowing the latest removals.
  if (modLog.status === "fulfilled") await admitModLog(intake, modLog.value.entries, subreddits, botName, readAt);
  // One transaction, since the gap cannot be seen again once the mark has moved.
  const admit = (mark: Arrivals["mark"], { entries, overflowed }: Reading<Item>): Promise<void> =>
    inTransaction(store, async (store) => {
      await admitItems(store, { items: entries, subreddits, mark, readAt });
      for (const { name } of overflowed) await reportGap(store, name, mark === "postsReadAt" ? "posts" : "comments");
    });
  if (comments.status === "fulfilled") await admit("commentsReadAt", comments.value);
  if (posts.status === "fulfilled") await admit("postsReadAt", posts.value);

  await noteUnreadable(
    store.db,
    log,
    readings.flatMap(({ unreadable }) => unreadable),
  );
  for (const subreddit of refused) await markLost(intake, subreddit);
  for (const result of results) if (result.status === "rejected") throw result.reason;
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
