import { exclusively } from "../db/store.ts";
import type { Queue } from "../jobs/queues.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import type { Intake } from "./intake.ts";

/** Runs a round of work now, and again `everyMs` after each has ended. A round that Reddit fails is simply skipped. */
export async function startRecurring(
  intake: Intake,
  queue: Queue<object>,
  everyMs: number,
  round: (intake: Intake) => Promise<void>,
): Promise<void> {
  const { store } = intake;
  await store.jobs.work(queue, async () => {
    let delayMs = everyMs;
    try {
      await exclusively(store, queue.name, (locked) => round({ ...intake, store: locked }));
    } catch (error) {
      // The poll is what warns of an outage.
      if (!(error instanceof RedditError)) throw error;
      delayMs = Math.max(everyMs, error.retryAfterMs);
    }
    await store.jobs.enqueue(store.db, queue, {}, { delayMs });
  });
  await store.jobs.enqueue(store.db, queue, {});
}
