import type { CardSources } from "../channel/card-sources.ts";
import { SUMMARY_CARD } from "../channel/held-cards.ts";
import { paced } from "../channel/pacing.ts";
import { drawSummary } from "../channel/summary-card.ts";
import { type ChatPlatform, Throttled } from "../chat/platform.ts";
import type { Store } from "../db/store.ts";
import { cardQueue } from "../jobs/queues.ts";
import { deliverCard } from "./card-delivery.ts";

export async function startCardWorkers(
  store: Store,
  chats: readonly ChatPlatform[],
  sources: CardSources,
): Promise<void> {
  const all: CardSources = { ...sources, [SUMMARY_CARD]: (db, id, platform) => drawSummary(db, id, platform, sources) };
  for (const chat of chats.map(paced)) {
    const queue = cardQueue(chat.name);
    await store.jobs.work(queue, (card) =>
      deliverCard(store, chat, all, card).catch((error: unknown) => {
        if (!(error instanceof Throttled)) throw error;
        return store.jobs.enqueue(store.db, queue, card, { delayMs: error.waitMs });
      }),
    );
  }
}
