import { inTransaction } from "../db/store.ts";
import { ensureHistory } from "../items/author-history.ts";
import { findItem } from "../items/stored-items.ts";
import { checkQueue, type HistoryJob, historyQueue } from "../jobs/queues.ts";
import { raiseNotice, resolveNotice } from "../notices/notices.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import type { Intake } from "./intake.ts";

/** How long an urgent history is waited for when requests are short or Reddit fails. */
const PATIENCE_MS = 180_000;
const REFUSED = "histories-refused";

/** Fetches the history that a check wished for, and has the item judged again: on what is stored, if it must be. */
export async function fetchHistory({ store, reddit, log, pace }: Intake, job: HistoryJob): Promise<void> {
  const { itemId, depth, urgency, askedAt, waiting } = job;
  const author = (await findItem(store.db, itemId))?.author;
  if (!author) return;
  const need = {
    depth,
    freshSince: new Date(job.freshSince),
    priority: urgency > 0 ? "history" : "routine-history",
  } as const;
  const failure = await ensureHistory({ store, reddit, log }, author, need).then(
    () => undefined,
    (error: unknown) => (error instanceof RedditError ? error : Promise.reject(error)),
  );
  if (!failure) await resolveNotice(store, REFUSED);
  else if (!failure.passing) {
    const text = `${failure.message}. Until that is mended, repeats are judged on stored items only.`;
    await raiseNotice(store, { topic: REFUSED, title: "Modroom cannot read users' histories", text });
  }
  await inTransaction(store, async ({ db, jobs }) => {
    if (!failure || !waiting) await jobs.enqueue(db, checkQueue, { itemIds: [itemId], historyAskedAt: askedAt });
    if (!failure?.passing || urgency === 0 || Date.now() - askedAt > PATIENCE_MS) return;
    // The more urgent come back sooner, and so get the requests that have come free.
    const delayMs = failure.retryAfterMs + (pace.pollMs * 8) / urgency;
    await jobs.enqueue(db, historyQueue, { ...job, waiting: true }, { delayMs, priority: urgency });
  });
}
