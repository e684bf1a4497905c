import { sql } from "kysely";
import type { ActivityFeed } from "../../reddit/activity.ts";
import { ITEMS_PER_REQUEST } from "../../reddit/reddit.ts";
import { isRefusal } from "../../reddit/reddit-error.ts";
import { upsertRows } from "../../store/db/db.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { noteUnreadable } from "../../store/items/unreadable-entries.ts";
import { type Db, inTransaction } from "../../store/store.ts";
import { type Subreddit, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import { finishAll } from "../despite-failures.ts";
import type { Services } from "../feature.ts";
import { isReadable } from "./access.ts";
import { isNews, storeArrivals } from "./ingest.ts";
import { readIfReachable } from "./side-readings.ts";

declare module "../../store/db/tables.ts" {
  interface Tables {
    /** How many comments a post had when its thread was last read. */
    threadReadings: { postId: string; commentCount: number; readAt: Date };
  }
}

type Thread = { postId: string; commentCount: number };

/** A reading shows about 500, so this leaves time for some to fail. */
const BUSY_AFTER_COMMENTS = 100;
/** For each subreddit and round. */
const MOST_THREADS = 8;
/** A post is active while one of this many latest comments, from the last three days, is in it. */
const LATEST_COMMENTS = 2000;

/** Between the rounds of `reconcile`, for the few threads that could grow past what one reading shows. */
export async function rereadBusyThreads(services: Services): Promise<void> {
  const { store, reddit } = services;
  const feed = reddit.activity;
  if (!feed) return;
  const readings = (await watchedSubreddits(store.db)).filter(isReadable).map(async (subreddit) => {
    const { rows } = await sql<Thread>`
      select posts.id as post_id, coalesce(reading.comment_count, 0) + count(*)::int as comment_count
      from (${latestComments(subreddit)}) as latest join items as posts on posts.id = latest.post_id
      left join thread_readings as reading on reading.post_id = posts.id
      where latest.created_at >= ${subreddit.watchedSince} and latest.created_at > coalesce(read_at, '-infinity')
      group by posts.id, reading.comment_count having count(*) >= ${BUSY_AFTER_COMMENTS} order by count(*) desc limit ${MOST_THREADS}`.execute(
      store.db,
    );
    await readIfReachable(services, subreddit, () => readThreads(services, feed, subreddit, rows));
  });
  await finishAll(readings);
}

export async function readGrownThreads(services: Services, feed: ActivityFeed, subreddit: Subreddit): Promise<void> {
  const { store, reddit } = services;
  const { db } = store;
  const { rows: active } = await sql<{ postId: string }>`
    select post_id from (${latestComments(subreddit)}) as latest
    group by post_id order by max(created_at) desc limit ${ITEMS_PER_REQUEST}`.execute(db);
  const activeIds = active.map(({ postId }) => postId);
  const readAt = new Date();
  await storeItems(store, await reddit.current(activeIds, "intake"), { readAt });

  await readThreads(services, feed, subreddit, await grownThreads(db, subreddit, activeIds));
}

async function readThreads(
  { store, log }: Services,
  feed: ActivityFeed,
  subreddit: Subreddit,
  threads: readonly Thread[],
): Promise<void> {
  const { db } = store;
  const readAt = new Date();
  const readings = threads.map(async ({ postId, commentCount }) => {
    const thread = await feed.thread(subreddit.name, postId, "intake").catch((error: unknown) => {
      // One closed thread must not keep its place at the head of the line.
      if (isRefusal(error)) return { entries: [], unreadable: [] };
      throw error;
    });
    await noteUnreadable(db, log, thread.unreadable);
    const items = thread.entries.filter((item) => isNews(item, [subreddit], "commentsReadAt"));
    await inTransaction(store, async (store) => {
      await storeArrivals(store, { items, subreddits: [subreddit], mark: "commentsReadAt", readAt });
      await upsertRows(store.db, "threadReadings", ["postId"], [{ postId, commentCount, readAt }]);
    });
  });
  await finishAll(readings);
}

function latestComments({ key }: Subreddit): ReturnType<typeof sql> {
  return sql`select post_id, created_at from items
    where subreddit_key = ${key} and kind = 'comment' and created_at > now() - interval '3 days'
    order by created_at desc limit ${LATEST_COMMENTS}`;
}

/** Of the active and the newest posts. First come those that have grown by more comments than we were told of. */
async function grownThreads(db: Db, subreddit: Subreddit, activeIds: string[]): Promise<Thread[]> {
  const { rows } = await sql<Thread>`
    with latest as materialized (${latestComments(subreddit)}), posts as (
      select id, comment_count, created_at from items where id = any(${activeIds})
      union (select id, comment_count, created_at from items where subreddit_key = ${subreddit.key} and kind = 'post'
        order by created_at desc limit ${ITEMS_PER_REQUEST})
    ), grown as (
      select posts.*, read_at, posts.comment_count - coalesce(reading.comment_count, 0) as growth, (
        select count(*) from latest where latest.post_id = posts.id and latest.created_at > coalesce(read_at, '-infinity')
      ) as told
      from posts left join thread_readings as reading on reading.post_id = posts.id
    )
    select id as post_id, comment_count from grown where comment_count is not null and (growth <> 0 or told > 0)
    order by growth > told and (read_at is not null or created_at >= ${subreddit.watchedSince}) desc,
      read_at nulls first, created_at desc
    limit ${MOST_THREADS}`.execute(db);
  return rows;
}
