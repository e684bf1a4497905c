import { exclusively } from "../db/store.ts";
import { type PollJob, pollQueue } from "../jobs/queues.ts";
import { raiseNotice, resolveNotice } from "../notices/notices.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import { type Subreddit, watchedSubreddits } from "../subreddits/watch-list.ts";
import { refreshAccess } from "./access.ts";
import type { Intake } from "./intake.ts";
import { FEEDS_PER_GROUP, pollGroup } from "./poll-group.ts";

const SUBREDDITS_PER_LISTING = 100;
/** A subreddit this far behind the rest catches up in a listing of its own. */
const LAGGING_MS = 600_000;
const SWEEP_EVERY = 10;
/** A failing Reddit is asked ever more rarely, down to one poll in this many. */
const SLOWEST_BACKOFF = 8;
const OUTAGE = "reddit-outage";

/** One round of intake, which ends by scheduling the next. */
export async function poll(intake: Intake, job: PollJob): Promise<void> {
  const { store, reddit, log, pace } = intake;
  const startedAt = Date.now();
  const next: PollJob = { round: job.round + 1 };
  let intervalMs = pace.pollMs;
  try {
    // Only the lock is used: the listings are stored side by side, on connections of their own.
    const groups = await exclusively(store, "poll", () => pollAll(intake, job.round % SWEEP_EVERY === 0));
    const { remaining, resetsInMs } = reddit.budget();
    intervalMs = Math.max(intervalMs, (groups * FEEDS_PER_GROUP * resetsInMs) / Math.max(remaining, FEEDS_PER_GROUP));
    if (job.failingSince) log.info("Reddit is answering again");
    await resolveNotice(store, OUTAGE);
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    next.failingSince = job.failingSince ?? startedAt;
    if (!job.failingSince)
      log.warn({ reason: error.message }, "Cannot read from Reddit; will catch up when it is back");
    const failingMs = startedAt - next.failingSince;
    if (failingMs >= pace.outageNoticeMs) await reportOutage(intake, error);
    const backoffMs = Math.min(failingMs / 4, pace.pollMs * SLOWEST_BACKOFF);
    intervalMs = Math.max(intervalMs, backoffMs, error.retryAfterMs);
  }
  await store.jobs.enqueue(store.db, pollQueue, next, { delayMs: startedAt + intervalMs - Date.now() });
}

/** Returns how many combined listings that took. */
async function pollAll(intake: Intake, sweep: boolean): Promise<number> {
  const { db } = intake.store;
  const botName = await intake.reddit.botName();
  const rosters = await refreshAccess(intake, await watchedSubreddits(db));
  const readable = (await watchedSubreddits(db)).filter(({ moderators, lostReason }) => moderators && !lostReason);
  const groups = inGroups(readable);
  const polls = await Promise.allSettled(groups.map((group) => pollGroup(intake, group, botName, sweep)));
  for (const result of [...polls, ...rosters]) if (result.status === "rejected") throw result.reason;
  return groups.length;
}

function inGroups(subreddits: Subreddit[]): Subreddit[][] {
  const newest = Math.max(...subreddits.map(({ logReadAt }) => logReadAt.getTime()));
  const lags = ({ logReadAt }: Subreddit): boolean => newest - logReadAt.getTime() > LAGGING_MS;
  return [subreddits.filter((subreddit) => !lags(subreddit)), subreddits.filter(lags)].flatMap((alike) =>
    Array.from({ length: Math.ceil(alike.length / SUBREDDITS_PER_LISTING) }, (_, index) =>
      alike.slice(index * SUBREDDITS_PER_LISTING, (index + 1) * SUBREDDITS_PER_LISTING),
    ),
  );
}

function reportOutage({ store }: Intake, error: RedditError): Promise<void> {
  return raiseNotice(store, {
    topic: OUTAGE,
    title: "Modroom cannot read from Reddit",
    text: `${error.message}. Modroom keeps trying, and will catch up on what it missed.`,
  });
}
