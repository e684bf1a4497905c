import { setTimeout as sleep } from "node:timers/promises";
import type { Activity, ActivityFeed } from "../../reddit/activity.ts";
import type { ModLogEntry, Page } from "../../reddit/reddit.ts";
import { isRefusal, RedditError } from "../../reddit/reddit-error.ts";
import { findRows } from "../../store/db/db.ts";
import { markDeleted, storeItems } from "../../store/items/stored-items.ts";
import { noteUnreadable } from "../../store/items/unreadable-entries.ts";
import { inTransaction, type Store } from "../../store/store.ts";
import { findWatched, type Subreddit, updateSubreddits } from "../../store/subreddits/watch-list.ts";
import type { Services } from "../feature.ts";
import { openTopics, raiseNotice, resolveNotice } from "../notices.ts";
import { isReadable, isRosterDue, markLost, withAccess } from "./access.ts";
import { storeArrivals } from "./ingest.ts";
import { ingestModLog, readLog } from "./log-feed.ts";

declare module "../../store/db/tables.ts" {
  interface Tables {
    /** `readAt` is the subreddit's `commentsReadAt`, unless it has since been watched anew or read by another route. */
    activityCursors: { subreddit: string; cursor: string; readAt: Date; reconciledAt: Date };
  }
}

/** In polls. A request here is for one subreddit and brings all its news, so a few can be read more often. */
const SHORTEST_ROUND = 1 / 2;
/** In polls. The mod log comes along whenever a trigger tells of it, and at least this often. */
const LOG_EVERY = 3;
const UNREAD = "unread:";

const GAPS: Record<NonNullable<Activity["gap"]>, string> = {
  wiped: "The connector's record of them was wiped, as happens when the app is installed anew.",
  passed: "The connector keeps its latest 20,000 events, and more than that arrived while Modroom could not read.",
};

/** If a round is due, reads every subreddit's activity, and first its moderator list if need be. Returns when the next is. */
export async function pollActivity(
  services: Services,
  feed: ActivityFeed,
  watched: Subreddit[],
  botName: string,
): Promise<number> {
  const { store, pace } = services;
  const startedAt = Date.now();
  const subreddits = watched.filter((subreddit) => isReadable(subreddit) || isRosterDue(services, subreddit));
  const roundMs = Math.max(pace.pollMs * SHORTEST_ROUND, feed.roundMs(subreddits.length));
  const lastRoundAt = Math.max(0, ...subreddits.filter(isReadable).map(({ commentsReadAt }) => +commentsReadAt));
  const waitMs = lastRoundAt + roundMs - startedAt;
  // A mark from a clock that was ahead must not stop the polling.
  if (waitMs > roundMs / 10 && waitMs <= roundMs) return startedAt + waitMs;

  const firstReadings = subreddits.map((subreddit) => catchUp(services, feed, subreddit, botName));
  const allRead = new AbortController();
  // While one installation hangs, the others go on at their usual pace. A failure here shows in the next round.
  const meanwhile = subreddits.map(async ({ name }, at) => {
    await firstReadings[at];
    for (;;) {
      await sleep(2 * roundMs, undefined, { signal: AbortSignal.any([allRead.signal]) });
      const subreddit = await findWatched(store.db, name);
      if (subreddit) await catchUp(services, feed, subreddit, botName);
    }
  });
  const ended = Promise.allSettled(meanwhile);
  const results = await Promise.allSettled(firstReadings);
  allRead.abort();
  await ended;

  const failures = results.flatMap((result) => (result.status === "rejected" ? [result.reason] : []));
  const bug = failures.find((error) => !(error instanceof RedditError));
  const someAreRead = subreddits.some(({ lostReason }, at) => !lostReason && results[at]?.status === "fulfilled");
  if (bug || (failures.length > 0 && !someAreRead)) throw bug ?? failures[0];
  const failing = subreddits.flatMap((subreddit, at) => {
    const result = results[at];
    return result?.status === "rejected" ? { subreddit, error: result.reason as RedditError } : [];
  });
  await resolveUnread(
    store,
    failing.map(({ subreddit }) => subreddit),
  );
  for (const { subreddit, error } of failing) {
    // One that has locked the bot out has a message already.
    if (subreddit.lostReason) continue;
    if (lastRoundAt - Math.min(+subreddit.commentsReadAt, +subreddit.logReadAt) < pace.outageNoticeMs) continue;
    const text = `${error.message}. Other subreddits go on, and Modroom will catch up on this one.`;
    await raiseNotice(store, { topic: UNREAD + subreddit.key, title: `Modroom cannot read r/${subreddit.name}`, text });
  }
  return startedAt + roundMs;
}

/** Also for a subreddit that is no longer watched, or is now read by the other route. */
export async function resolveUnread(store: Store, stillFailing: Subreddit[]): Promise<void> {
  for (const topic of await openTopics(store.db, UNREAD))
    if (stillFailing.every(({ key }) => topic !== UNREAD + key)) await resolveNotice(store, topic);
}

async function catchUp(services: Services, feed: ActivityFeed, watched: Subreddit, botName: string): Promise<void> {
  const { store, pace } = services;
  const subreddit = await withAccess(services, watched);
  if (!subreddit) return;
  const { key, name, commentsReadAt, postsReadAt, logReadAt } = subreddit;
  const [stored] = await findRows(store.db, "activityCursors", { subreddit: key });
  const known = stored && +stored.readAt === +commentsReadAt ? stored : undefined;
  const readAt = new Date();
  let from = { cursor: known?.cursor, since: commentsReadAt, withLog: +readAt - +logReadAt >= LOG_EVERY * pace.pollMs };
  let logFailure: unknown;
  try {
    for (let more = true; more; ) {
      const activity = await feed.read(name, from);
      // The log goes in first, so that new comments are judged knowing the latest removals.
      if (activity.log || from.withLog)
        await followLog(services, subreddit, activity.log, botName, readAt).catch((error: unknown) => {
          logFailure = error;
        });
      more = activity.more;
      const marks = { readAt: more ? commentsReadAt : readAt, reconciledAt: postsReadAt };
      await inTransaction(store, (store) => ingest(store, subreddit, activity, readAt, marks));
      await noteUnreadable(store.db, services.log, activity.unreadable);
      from = { ...from, cursor: activity.cursor, withLog: false };
    }
    if (logFailure) throw logFailure;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    await markLost(services, subreddit);
  }
}

async function followLog(
  services: Services,
  subreddit: Subreddit,
  top: Page<ModLogEntry> | undefined,
  botName: string,
  readAt: Date,
): Promise<void> {
  const { reddit, store, log } = services;
  const page: typeof reddit.modLog = async (names, request) =>
    request.from || !top ? reddit.modLog(names, request) : top;
  for await (const { entries, unreadable, outcome } of readLog(page, { subreddits: [subreddit], sweepMs: 0 })) {
    if (outcome !== "refused") await ingestModLog(services, entries, [subreddit], botName, readAt);
    await noteUnreadable(store.db, log, unreadable);
  }
}

/** One transaction, so that the cursor never passes an item that is not stored, and a gap is told once. */
async function ingest(
  store: Store,
  subreddit: Subreddit,
  { arrived, changed, vanished, cursor, gap }: Activity,
  readAt: Date,
  marks: { readAt: Date; reconciledAt: Date },
): Promise<void> {
  const { db } = store;
  await storeItems(store, changed, { readAt });
  await markDeleted(db, vanished);
  await storeArrivals(store, { items: arrived, subreddits: [subreddit], mark: "commentsReadAt", readAt });
  await updateSubreddits(db, [subreddit], { commentsReadAt: marks.readAt, postsReadAt: marks.readAt });
  await db
    .insertInto("activityCursors")
    .values({ subreddit: subreddit.key, cursor, ...marks })
    .onConflict((row) => row.column("subreddit").doUpdateSet({ cursor, readAt: marks.readAt }))
    .execute();
  if (!gap) return;
  await raiseNotice(store, {
    title: `Some comments in r/${subreddit.name} may not have been checked`,
    text: `${GAPS[gap]} Modroom now reads the new posts, the mod log, the queue and recent threads again. Look over older threads yourselves.`,
  });
}
