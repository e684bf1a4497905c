import type { Queue, RecurringJob } from "../jobs/queues.ts";
import { raiseNotice, resolveNotice } from "../notices/notices.ts";
import { isScarce } from "../reddit/budget.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import { watchedSubreddits } from "../subreddits/watch-list.ts";
import { type Intake, USUAL_PACE } from "./intake.ts";

export interface Recurring {
  queue: Queue<RecurringJob>;
  /** From the end of one round to the start of the next. */
  everyPolls: number;
  /** It asks Reddit in most rounds, so it runs half as often while requests are scarce. */
  thrifty?: true;
  /** Completes "Modroom cannot …". */
  purpose: string;
  round(intake: Intake): Promise<void>;
}

const FAILURES_BEFORE_A_NOTICE = 8;

/** Runs a round of work soon, and for ever after. A round that Reddit fails is skipped. */
export async function startRecurring(
  outer: Intake,
  { queue, everyPolls, thrifty, purpose, round }: Recurring,
  firstInMs: number,
): Promise<void> {
  const everyMs = everyPolls * (outer.pace.unhurried?.includes(queue.name) ? USUAL_PACE : outer.pace).pollMs;
  await outer.store.jobs.work(queue, async ({ failures = 0 }, db) => {
    const store = { ...outer.store, db };
    const intake = { ...outer, store };
    const again = (job: RecurringJob, delayMs: number): Promise<void> =>
      store.jobs.enqueue(store.db, queue, job, { delayMs });
    try {
      await round(intake);
    } catch (error) {
      if (!(error instanceof RedditError)) throw error;
      // The budget is meant to hold things back, and the poll is what warns of a whole outage.
      const ours = error.failure !== "throttled" && (await pollIsWell(intake));
      if (ours && failures + 1 >= FAILURES_BEFORE_A_NOTICE) {
        await raiseNotice(store, {
          topic: queue.name,
          title: `Modroom cannot ${purpose}`,
          text: `${error.message}. It keeps trying.`,
        });
      }
      return again({ failures: failures + Number(ours) }, Math.max(everyMs, error.retryAfterMs));
    }
    if (failures > 0) await resolveNotice(store, queue.name);
    return again({}, thrifty && isScarce(intake.reddit.budget()) ? 2 * everyMs : everyMs);
  });
  await outer.store.jobs.enqueue(outer.store.db, queue, {}, { delayMs: firstInMs });
}

async function pollIsWell({ store, pace }: Intake): Promise<boolean> {
  return (await watchedSubreddits(store.db)).some(
    ({ commentsReadAt }) => Date.now() - +commentsReadAt < 5 * pace.pollMs,
  );
}
