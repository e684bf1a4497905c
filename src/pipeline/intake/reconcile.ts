import { isRefusal, RedditError } from "../../reddit/reddit-error.ts";
import { updateRows } from "../../store/db/db.ts";
import { type Subreddit, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import { finishAll } from "../despite-failures.ts";
import type { Services } from "../feature.ts";
import { isReadable } from "./access.ts";
import { SWEEP_MS } from "./listings.ts";
import { pollListings } from "./poll-listings.ts";
import { readIfReachable } from "./side-readings.ts";
import { readGrownThreads } from "./threads.ts";

/** Triggers can be dropped. So this reads the new posts, the mod log and the threads that have grown. */
export async function reconcile(services: Services): Promise<void> {
  const { store, reddit } = services;
  const feed = reddit.activity;
  if (!feed) return;
  const cursors = await store.db.selectFrom("activityCursors").selectAll().execute();
  const steps = (await watchedSubreddits(store.db)).filter(isReadable).flatMap((subreddit) => {
    const since = cursors.find((cursor) => cursor.subreddit === subreddit.key)?.reconciledAt;
    if (!since) return [];
    const readings = [
      () => readListings(services, subreddit, since),
      () => readGrownThreads(services, feed, subreddit),
    ];
    return readings.map((read) => readIfReachable(services, subreddit, () => twice(read)));
  });
  // The poll is what reports a subreddit that has locked the bot out.
  await finishAll(steps.map((step) => step.catch((error: unknown) => isRefusal(error) || Promise.reject(error))));
}

/** A busy thread soon grows past what one reading shows, so a failure does not wait for the next round. */
function twice(step: () => Promise<void>): Promise<void> {
  return step().catch((error: unknown) =>
    error instanceof RedditError && error.transient ? step() : Promise.reject(error),
  );
}

async function readListings(services: Services, subreddit: Subreddit, since: Date): Promise<void> {
  const reconciledAt = new Date();
  const behind = { ...subreddit, postsReadAt: new Date(Math.max(+since, +subreddit.watchedSince)) };
  const listings = (["logReadAt", "postsReadAt"] as const).map((mark) => ({
    mark,
    subreddits: [behind],
    dueAt: 0,
    sweepMs: SWEEP_MS,
  }));
  await pollListings(services, listings, await services.reddit.botName());
  await updateRows(services.store.db, "activityCursors", { subreddit: subreddit.key }, { reconciledAt });
}
