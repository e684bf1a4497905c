import { RedditError } from "../../reddit/reddit-error.ts";
import { ensureHistory, heldHistory, isGoodEnough } from "../../store/items/author-history.ts";
import { findItems } from "../../store/items/stored-items.ts";
import { inTransaction } from "../../store/store.ts";
import type { Services } from "../feature.ts";
import { raiseNotice, resolveNotice } from "../notices.ts";
import { historyPriority } from "./history-requests.ts";
import { checkQueue, type HistoryJob, historyQueue } from "./queues.ts";

/** How long an urgent history is waited for when requests are short or Reddit fails. */
export const HISTORY_TIMEOUT_MS = 180_000;
const REFUSED = "histories-refused";

/** Fetches the histories that checks asked for, and has the items judged again: on what is stored, if it must be. */
export async function fetchHistories({ store, reddit, log, pace }: Services, job: HistoryJob): Promise<void> {
  const { needs, urgency, askedAt, waiting } = job;
  const wantedFor = needs.map(({ itemId }) => itemId);
  const items = await findItems(store.db, wantedFor);
  const authors = needs.map(({ itemId }) => items.find(({ id }) => id === itemId)?.author);
  // In a backlog most have been fetched for another item meanwhile, which one query shows without any lock.
  const held = await Promise.all(authors.map((author) => (author ? heldHistory(store.db, author) : undefined)));
  const unmet: HistoryJob["needs"] = [];
  let failure: RedditError | undefined;
  for (const [index, need] of needs.entries()) {
    const author = authors[index];
    const wanted = { depth: need.depth, freshSince: new Date(need.freshSince), priority: historyPriority(urgency) };
    if (!author || isGoodEnough(held[index], wanted)) continue;
    try {
      await ensureHistory({ store, reddit, log }, author, wanted);
    } catch (error) {
      if (!(error instanceof RedditError)) throw error;
      failure = error;
      unmet.push(need);
    }
  }
  await inTransaction(store, async (store) => {
    const { db, jobs } = store;
    const itemIds = needs.flatMap((need) => (waiting && unmet.includes(need) ? [] : need.itemId));
    if (itemIds.length > 0) await jobs.enqueue(db, checkQueue, { itemIds, historyAskedAt: askedAt });
    if (!failure) return resolveNotice(store, REFUSED);
    if (!failure.transient) {
      const text = `${failure.message}. Until that is mended, checks judge on stored items only.`;
      return raiseNotice(store, { topic: REFUSED, title: "Modroom cannot read users' histories", text });
    }
    if (urgency === 0 || Date.now() - askedAt > HISTORY_TIMEOUT_MS) return;
    // The more urgent come back sooner, and so get the requests that have come free.
    const delayMs = failure.retryAfterMs + (pace.pollMs * 8) / urgency;
    await jobs.enqueue(db, historyQueue, { ...job, needs: unmet, waiting: true }, { delayMs, priority: urgency });
  });
}
