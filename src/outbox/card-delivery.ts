import { createHash } from "node:crypto";
import type { Selectable } from "kysely";
import type { Card } from "../chat/card.ts";
import type { ChatPlatform, MessageRef } from "../chat/platform.ts";
import { exclusively, type Store } from "../db/store.ts";
import type { CardMessagesTable, Db } from "../db/tables.ts";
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
    if (known?.gone || (known?.digest === digest && !known.failure)) return;
    if (!known)
      await db
        .insertInto("cardMessages")
        .values({ ...key, channelId: chat.channelId, attemptedAt: new Date() })
        .execute();
    try {
      await record.set({ ...(await send(chat, ref.id, card, known)), digest, failure: null }).execute();
    } catch (error) {
      await record.set({ failure: (error as Error).message }).execute();
      throw error;
    }
  });
}

async function send(
  chat: ChatPlatform,
  cardId: string,
  card: Card,
  known?: Selectable<CardMessagesTable>,
): Promise<MessageRef & { gone: boolean }> {
  const channelId = known?.messageId ? known.channelId : chat.channelId;
  // An earlier post that got no answer may be in the channel all the same.
  const messageId =
    known && (known.messageId ?? (await chat.find(cardId, new Date(+known.attemptedAt - CLOCK_DIFFERENCE_MS))));
  if (!messageId) return { channelId, messageId: await chat.post(cardId, card), gone: false };
  // A card that someone deleted stays deleted.
  return { channelId, messageId, gone: (await chat.edit({ channelId, messageId }, cardId, card)) === "gone" };
}
