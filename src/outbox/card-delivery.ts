import { createHash } from "node:crypto";
import type { Card } from "../chat/card.ts";
import type { ChatPlatform } from "../chat/platform.ts";
import { exclusively, type Store } from "../db/store.ts";
import type { Db } from "../db/tables.ts";
import type { CardRef } from "../jobs/queues.ts";

/** By `CardRef.source`: draws a card as it should look now. */
export type CardSources = Record<string, (db: Db, id: string) => Promise<Card | undefined>>;

const CLOCK_DIFFERENCE_MS = 300_000;

/** Makes one chat show a card's present state. Jobs carry no content, so their order and number do not matter. */
export function deliverCard(store: Store, chat: ChatPlatform, sources: CardSources, ref: CardRef): Promise<void> {
  return exclusively(store, `card:${chat.name}:${ref.id}`, async ({ db }) => {
    const card = await sources[ref.source]?.(db, ref.id);
    if (!card) return;
    const key = { cardId: ref.id, platform: chat.name };
    const record = db.updateTable("cardMessages").where((row) => row.and(key));
    const digest = createHash("sha256").update(JSON.stringify(card)).digest("base64");
    const known = await db
      .selectFrom("cardMessages")
      .selectAll()
      .where((row) => row.and(key))
      .executeTakeFirst();
    if (known?.gone || known?.digest === digest) return;

    let message = known?.messageId ? { channelId: known.channelId, messageId: known.messageId } : undefined;
    if (!known) {
      await db
        .insertInto("cardMessages")
        .values({ ...key, channelId: chat.channelId, attemptedAt: new Date() })
        .execute();
    } else if (!message) {
      // An earlier post got no answer. It may be in the channel all the same.
      const messageId = await chat.find(ref.id, new Date(known.attemptedAt.getTime() - CLOCK_DIFFERENCE_MS));
      message = messageId ? { channelId: chat.channelId, messageId } : undefined;
    }

    if (message) {
      // A card that someone deleted stays deleted.
      const gone = (await chat.edit(message, ref.id, card)) === "gone";
      await record.set({ ...message, digest, gone }).execute();
    } else {
      await record.set({ channelId: chat.channelId, messageId: await chat.post(ref.id, card), digest }).execute();
    }
  });
}
