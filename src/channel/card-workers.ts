import type { ChatPlatform } from "../chat/platform.ts";
import type { Store } from "../db/store.ts";
import { cardQueue } from "../jobs/queues.ts";
import { type CardSources, deliverCard } from "../outbox/card-delivery.ts";

export async function startCardWorkers(
  store: Store,
  chats: readonly ChatPlatform[],
  sources: CardSources,
): Promise<void> {
  for (const chat of chats)
    await store.jobs.work(cardQueue(chat.name), (card) => deliverCard(store, chat, sources, card));
}
