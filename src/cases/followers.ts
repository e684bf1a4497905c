import type { Store } from "../db/store.ts";
import { explanationQueue } from "../jobs/queues.ts";

/** Changes that come together make one edit. */
const REDRAW_DELAY_MS = 700;

/** Tells what follows items apart from their cases: cards of several items, and posts' explanations. */
export async function tellFollowers({ db, jobs }: Store, itemIds: readonly string[]): Promise<void> {
  const cards = await db
    .selectFrom("cardItems")
    .select(["source", "cardId as id"])
    .distinct()
    .where("itemId", "in", itemIds)
    .execute();
  for (const card of cards) await jobs.showCard(db, card, { delayMs: REDRAW_DELAY_MS });
  const explained = await db
    .selectFrom("explanations")
    .select("postId")
    .where((row) => row.or([row("postId", "in", itemIds), row("commentId", "in", itemIds)]))
    .execute();
  for (const job of explained) await jobs.enqueue(db, explanationQueue, job);
}
