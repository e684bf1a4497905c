import type { ModLogEntry, Reddit } from "../../reddit/reddit.ts";
import { type Subreddit, updateSubreddits } from "../../store/subreddits/watch-list.ts";
import { forgetWikiPages } from "../../store/subreddits/wiki-pages.ts";
import { recordLocks } from "../cases/lock-log.ts";
import { recordModLog } from "../cases/mod-log.ts";
import type { Services } from "../feature.ts";
import type { Listing } from "./listings.ts";
import { type FeedResult, readFeed } from "./read-feed.ts";

const LOG_OVERLAP_MS = 30_000;

export function readLog(
  page: Reddit["modLog"],
  { subreddits, sweepMs }: Pick<Listing, "subreddits" | "sweepMs">,
): AsyncIterable<FeedResult<ModLogEntry>> {
  const isOldNews = async (tail: ModLogEntry[], lastRead: Date): Promise<boolean> =>
    tail.every(({ createdAt }) => +createdAt < +lastRead - Math.max(sweepMs, LOG_OVERLAP_MS));
  return readFeed({ mark: "logReadAt", page, isOldNews }, subreddits);
}

export async function ingestModLog(
  { store, pace }: Services,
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
  await updateSubreddits(store.db, changed, { rosterReadAt: null });
  await updateSubreddits(store.db, subreddits, { logReadAt: readAt });
}
