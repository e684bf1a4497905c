import { recordModLog } from "../cases/mod-log.ts";
import { inTransaction, type Store } from "../db/store.ts";
import { storeItems } from "../items/stored-items.ts";
import { noteUnreadable } from "../items/unreadable-entries.ts";
import { type BackfillJob, backfillQueue } from "../jobs/queues.ts";
import { isRefusal, RedditError } from "../reddit/reddit-error.ts";
import { findWatched, type Subreddit, updateSubreddits } from "../subreddits/watch-list.ts";
import { queueChecks } from "./admit-items.ts";
import type { Intake } from "./intake.ts";

/** Polls to sit out after a failure. */
const RETRY_AFTER_POLLS = 4;

/** Reads one page of a newly watched subreddit's past, comments first and then the mod log, and queues the next. */
export async function backfill(intake: Intake, job: BackfillJob): Promise<void> {
  const { store, pace } = intake;
  const subreddit = await findWatched(store.db, job.subreddit);
  if (!subreddit) return;
  try {
    await (job.feed === "comments" ? readComments : readModLog)(intake, subreddit, job.from);
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    // The poll reports a subreddit that is closed to us, and starts its backfill anew once it opens.
    if (isRefusal(error) && subreddit.lostReason) return;
    await queue(store, job, error.retryAfterMs || pace.pollMs * RETRY_AFTER_POLLS);
  }
}

async function readComments({ store, reddit, log }: Intake, subreddit: Subreddit, from?: string): Promise<void> {
  const { key, name, watchedSince } = subreddit;
  const page = await reddit.newComments([name], { priority: "backfill", from });
  await noteUnreadable(store.db, log, page.unreadable);
  // Newer comments are left to the poll, which stores them in their true order.
  await storeItems(
    store.db,
    page.entries.filter(({ createdAt }) => createdAt < watchedSince),
  );
  if (page.next) return queue(store, { subreddit: key, feed: "comments", from: page.next });

  // Each comment says whether it is removed, so scores are sound from here on. The log adds the detail.
  await inTransaction(store, async (store) => {
    await updateSubreddits(store.db, [key], { backfilled: true });
    const judgedEarly = await store.db
      .selectFrom("items")
      .select("id")
      .where("listed", "=", true)
      .where("subredditKey", "=", key)
      .where("createdAt", ">=", watchedSince)
      .orderBy("seq")
      .execute();
    await queueChecks(
      store,
      judgedEarly.map(({ id }) => id),
    );
    await queue(store, { subreddit: key, feed: "log" });
  });
}

async function readModLog({ store, reddit, log }: Intake, { key, name }: Subreddit, from?: string): Promise<void> {
  const page = await reddit.modLog([name], { priority: "backfill", from });
  await noteUnreadable(store.db, log, page.unreadable);
  await recordModLog(store, page.entries, await reddit.botName());
  if (page.next) await queue(store, { subreddit: key, feed: "log", from: page.next });
  else log.info({ subreddit: name }, "Finished reading the subreddit's past");
}

/** Every subreddit's comments go before any subreddit's log. */
function queue({ db, jobs }: Store, job: BackfillJob, delayMs = 0): Promise<void> {
  return jobs.enqueue(db, backfillQueue, job, { delayMs, priority: job.feed === "comments" ? 1 : 0 });
}
