import { sql } from "kysely";
import { isRefusal, RedditError } from "../../reddit/reddit-error.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { noteUnreadable } from "../../store/items/unreadable-entries.ts";
import type { Queue } from "../../store/jobs/queues.ts";
import { type Db, inTransaction } from "../../store/store.ts";
import { findWatched, type Subreddit, updateSubreddits } from "../../store/subreddits/watch-list.ts";
import { recordModLog } from "../cases/mod-log.ts";
import type { Services } from "../feature.ts";
import { queueChecks } from "./ingest.ts";

export interface BackfillJob {
  subreddit: string;
  feed: "comments" | "log";
  from?: string;
}

export const backfillQueue: Queue<BackfillJob> = { name: "backfill", workers: 1 };

/** Polls to sit out after a failure. */
const RETRY_AFTER_POLLS = 4;

/** Reads one page of a newly watched subreddit's past, comments first and then the mod log, and queues the next. */
export async function backfill(services: Services, job: BackfillJob): Promise<void> {
  const { store, pace } = services;
  const subreddit = await findWatched(store.db, job.subreddit);
  if (!subreddit) return;
  try {
    const next = await (job.feed === "comments" ? readComments : readModLog)(services, subreddit, job.from);
    // A subreddit whose past is incomplete goes before the rest of any log.
    const priority = subreddit.backfilled ? 0 : 1;
    if (next) await store.jobs.enqueue(store.db, backfillQueue, { ...next, subreddit: subreddit.key }, { priority });
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    // The poll reports a subreddit that is closed to us, and starts its backfill anew once it opens.
    if (isRefusal(error) && subreddit.lostReason) return;
    const delayMs = error.retryAfterMs || pace.pollMs * RETRY_AFTER_POLLS;
    await store.jobs.enqueue(store.db, backfillQueue, job, { delayMs });
  }
}

/** How many earlier comments are stored, for each subreddit whose backfill is not finished. */
export async function backfillProgress(db: Db): Promise<Map<string, number>> {
  const { rows } = await sql<{ key: string; comments: number }>`
    select key, (select count(*)::int from (select from items
      where subreddit_key = key and kind = 'comment' and created_at < watched_since limit 1000) as past) as comments
    from subreddits where watched and not backfilled`.execute(db);
  return new Map(rows.map(({ key, comments }) => [key, comments]));
}

type Next = Omit<BackfillJob, "subreddit"> | undefined;

async function readComments({ store, reddit, log }: Services, subreddit: Subreddit, from?: string): Promise<Next> {
  const page = await reddit.newComments([subreddit.name], { priority: "backfill", from });
  await noteUnreadable(store.db, log, page.unreadable);
  // Newer comments are left to the poll, which stores them in their true order.
  const past = page.entries.filter(({ createdAt }) => createdAt < subreddit.watchedSince);
  await storeItems(store, past);
  log.info({ subreddit: subreddit.name, comments: past.length, more: Boolean(page.next) }, "Read a page of the past");
  return page.next ? { feed: "comments", from: page.next } : { feed: "log" };
}

async function readModLog({ store, reddit, log }: Services, subreddit: Subreddit, from?: string): Promise<Next> {
  // Once scores act, the rest of the log can wait its turn.
  const page = await reddit.modLog([subreddit.name], {
    priority: subreddit.backfilled && from ? "routine-history" : "backfill",
    from,
  });
  await noteUnreadable(store.db, log, page.unreadable);
  await recordModLog(store, page.entries, await reddit.botName());
  const reached = page.next ? page.entries.at(-1)?.createdAt : new Date(0);
  if (!subreddit.backfilled && reached) await finishIfCovered({ store, log }, subreddit, reached);
  return page.next ? { feed: "log", from: page.next } : undefined;
}

/** The past is complete once the log reaches back as far as the comments. What was judged before is judged again. */
function finishIfCovered(
  { store, log }: Pick<Services, "store" | "log">,
  subreddit: Subreddit,
  reached: Date,
): Promise<void> {
  const { key, name, watchedSince } = subreddit;
  return inTransaction(store, async (store) => {
    const items = store.db.selectFrom("items").select("id").where("subredditKey", "=", key);
    if (await items.where("kind", "=", "comment").where("createdAt", "<=", reached).limit(1).executeTakeFirst()) return;
    await updateSubreddits(store.db, [subreddit], { backfilled: true });
    const judgedEarly = await items
      .where("listed", "=", true)
      .where("createdAt", ">=", watchedSince)
      .orderBy("seq")
      .execute();
    const ids = judgedEarly.map(({ id }) => id);
    await queueChecks(store, ids);
    log.info({ subreddit: name }, "The subreddit's past is read");
  });
}
