import type { BudgetStatus } from "../reddit/reddit.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import { isRunningOut, isScarce } from "../reddit/reserves.ts";
import type { Queue } from "../store/jobs/queues.ts";
import { watchedSubreddits } from "../store/subreddits/watch-list.ts";
import { defineWorker, type Recurring, type Services, type Worker } from "./feature.ts";
import { raiseNotice, resolveNotice } from "./notices.ts";
import { isPolled } from "./pace.ts";

const FAILURES_BEFORE_A_NOTICE = 8;
/** A late reading of the mod queue or of modmail loses nothing, but a late poll can lose comments. */
const SLOWER_WHEN_RUNNING_OUT = 4;

export function msUntilNextRound(work: Recurring, budget: BudgetStatus, pollMs: number): number {
  if (work.everyPollsWhenScarce === undefined || !isScarce(budget)) return work.everyPolls * pollMs;
  const scarceMs = work.everyPollsWhenScarce * pollMs;
  if (!isRunningOut(budget)) return scarceMs;
  // The next window brings new requests.
  return Math.max(scarceMs, Math.min(SLOWER_WHEN_RUNNING_OUT * scarceMs, budget.resetsInMs));
}

/** Runs one round of the work and queues the next. A round that Reddit fails is skipped. */
export function recurringWorker(work: Recurring): Worker {
  const { name, everyPolls, purpose, round } = work;
  /** `failures` counts the rounds that Reddit has failed in a row. */
  const queue: Queue<{ failures?: number }> = { name, workers: 1, chain: true };
  return defineWorker(queue, async (services, { failures = 0 }) => {
    const { store, reddit, pace } = services;
    const everyMs = everyPolls * pace.pollMs;
    try {
      await round(services);
    } catch (error) {
      if (!(error instanceof RedditError)) throw error;
      // The budget is meant to hold things back, and the poll is what warns of a whole outage.
      const ours = error.failure !== "throttled" && (await pollIsWorking(services));
      if (ours && failures + 1 >= FAILURES_BEFORE_A_NOTICE) {
        const text = `${error.message}. It keeps trying.`;
        await raiseNotice(store, { topic: name, title: `Modroom cannot ${purpose}`, text });
      }
      const delayMs = Math.max(everyMs, error.retryAfterMs);
      return store.jobs.enqueue(store.db, queue, { failures: failures + Number(ours) }, { delayMs });
    }
    if (failures > 0) await resolveNotice(store, name);
    const delayMs = msUntilNextRound(work, reddit.budget(), pace.pollMs);
    return store.jobs.enqueue(store.db, queue, {}, { delayMs });
  });
}

async function pollIsWorking({ store, pace }: Services): Promise<boolean> {
  return (await watchedSubreddits(store.db)).some((subreddit) => isPolled(subreddit, pace));
}
