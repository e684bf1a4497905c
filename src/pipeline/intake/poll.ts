import { RedditError } from "../../reddit/reddit-error.ts";
import type { Queue } from "../../store/jobs/queues.ts";
import { type Subreddit, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import type { Services } from "../feature.ts";
import { raiseNotice, resolveNotice } from "../notices.ts";
import { isReadable, refreshAccess } from "./access.ts";
import { type Listing, planListings } from "./listings.ts";
import { pollActivity, resolveUnread } from "./poll-activity.ts";
import { pollListings } from "./poll-listings.ts";
import { measureTraffic } from "./traffic.ts";

export interface PollJob {
  /** When the current run of failed polls began, in epoch milliseconds. */
  failingSince?: number;
}

export const pollQueue: Queue<PollJob> = { name: "poll", workers: 1, chain: true };

/** In polls. Listings that fall due this close together are read together. */
const EARLINESS = 1 / 40;
/** A failing Reddit is asked ever more rarely, down to one poll in this many. */
const SLOWEST_BACKOFF = 8;
const OUTAGE = "reddit-outage";

/** One round of intake, which ends by scheduling the next. */
export async function poll(services: Services, job: PollJob): Promise<void> {
  const { store, log, pace } = services;
  const startedAt = Date.now();
  const next: PollJob = {};
  let intervalMs = pace.pollMs;
  try {
    const nextDueAt = await pollWhatIsDue(services);
    intervalMs = Math.min(intervalMs, nextDueAt - startedAt);
    if (job.failingSince) log.info("Reddit is answering again");
    await resolveNotice(store, OUTAGE);
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    next.failingSince = job.failingSince ?? startedAt;
    if (!job.failingSince)
      log.warn({ reason: error.message }, "Cannot read from Reddit; will catch up when it is back");
    const failingMs = startedAt - next.failingSince;
    if (failingMs >= pace.outageNoticeMs) await reportOutage(services, error);
    const backoffMs = Math.min(failingMs / 4, pace.pollMs * SLOWEST_BACKOFF);
    intervalMs = Math.max(intervalMs, backoffMs, error.retryAfterMs);
  }
  await store.jobs.enqueue(store.db, pollQueue, next, { delayMs: startedAt + intervalMs - Date.now() });
}

/** Returns when the next listing falls due. */
async function pollWhatIsDue(services: Services): Promise<number> {
  const { store, reddit } = services;
  const botName = await reddit.botName();
  const watched = await watchedSubreddits(store.db);
  if (reddit.activity) return pollActivity(services, reddit.activity, watched, botName);
  const rosters = await refreshAccess(services, watched);
  const subreddits = (rosters.length > 0 ? await watchedSubreddits(store.db) : watched).filter(isReadable);
  const nextDueAt = await pollDueListings(services, subreddits, botName);
  for (const result of rosters) if (result.status === "rejected") throw result.reason;
  return nextDueAt;
}

async function pollDueListings(services: Services, subreddits: Subreddit[], botName: string): Promise<number> {
  const { store, reddit, pace } = services;
  const traffic = await measureTraffic(store.db, subreddits, Date.now());
  const plan = (marked: Subreddit[]): Listing[] =>
    planListings(marked, { ...traffic, now: Date.now(), pollMs: pace.pollMs, budget: reddit.budget() });
  const due = plan(subreddits).filter(({ dueAt }) => dueAt <= Date.now() + pace.pollMs * EARLINESS);
  await pollListings(services, due, botName);
  await resolveUnread(store, []);
  const marked = due.length > 0 ? (await watchedSubreddits(store.db)).filter(isReadable) : subreddits;
  return Math.min(...plan(marked).map(({ dueAt }) => dueAt));
}

function reportOutage({ store }: Services, error: RedditError): Promise<void> {
  return raiseNotice(store, {
    topic: OUTAGE,
    title: "Modroom cannot read from Reddit",
    text: `${error.message}. Modroom keeps trying, and will catch up on what it missed.`,
  });
}
