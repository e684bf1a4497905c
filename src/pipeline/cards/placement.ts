import { sql } from "kysely";
import type { Card } from "../../chat/card.ts";
import { type ChatPlatform, type Destination, PLATFORM_LABELS } from "../../chat/platform.ts";
import { upsertRows } from "../../store/db/db.ts";
import type { CardRef } from "../../store/jobs/queues.ts";
import { TEAM } from "../../store/settings/section.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import { type Db, inLockedTransaction, type Store } from "../../store/store.ts";
import { cardSourceNamed, type Feature } from "../feature.ts";
import { raiseNotice, resolveNotice } from "../notices.ts";
import { floodWindowStart, gather } from "./held-cards.ts";
import { parseRoutes, routeFor } from "./routes.ts";
import { channelSettings } from "./settings.ts";

export interface Placement extends Destination {
  /** 0 if the card is posted whatever else has been. */
  floodLimit: number;
}

/** Where the settings want a card that has not been posted yet. */
export async function placementOf(
  db: Db,
  features: readonly Feature[],
  chat: ChatPlatform,
  ref: CardRef,
  { about }: Card,
): Promise<Placement> {
  const settings = channelSettings().valuesIn(await loadSettings(db, about?.subreddit ?? TEAM));
  const route = routeFor(parseRoutes(settings[chat.name], chat.name), about?.kinds ?? [ref.source]);
  const gatherable = about && !cardSourceNamed(features, ref.source)?.ignoresFloodLimit;
  return {
    channelId: route?.channel ?? chat.channelId,
    ping: about?.open && !about.quiet ? route?.ping : undefined,
    floodLimit: gatherable ? settings.floodLimit : 0,
  };
}

/** Records that a card is about to be posted, or gathers it if the channel is full. True if it is to be posted. */
export function reservePost(
  store: Store,
  chat: ChatPlatform,
  place: Placement,
  ref: CardRef,
  card: Card,
): Promise<boolean> {
  const where = { platform: chat.name, channelId: place.channelId };
  const key = { platform: chat.name, cardId: ref.id };
  return inLockedTransaction(store, `channel:${chat.name}:${place.channelId}`, async ({ db }) => {
    const { recent } = await db
      .selectFrom("cardMessages")
      .select(sql<number>`count(*)::int`.as("recent"))
      .where((row) => row.and(where))
      .where("attemptedAt", ">", floodWindowStart)
      .where("cardId", "!=", ref.id)
      .where(sql<boolean>`(message_id is not null or failure is null)`)
      .executeTakeFirstOrThrow();
    if (place.floodLimit > 0 && recent >= place.floodLimit) {
      await db
        .deleteFrom("cardMessages")
        .where((row) => row.and(key))
        .execute();
      await gather(db, where, ref, card);
      return false;
    }
    const attempt = { channelId: place.channelId, attemptedAt: new Date(), messageId: null };
    await upsertRows(db, "cardMessages", ["cardId", "platform"], [{ ...key, ...attempt }]);
    return true;
  });
}

export function warnNoChannelAccess(store: Store, chat: ChatPlatform, channelId: string, cause: string): Promise<void> {
  return raiseNotice(store, {
    topic: topicOf(chat, channelId),
    title: `Modroom cannot post in the ${PLATFORM_LABELS[chat.name]} channel #${channelId}`,
    text: `${cause}. Its cards go to the main channel until that is mended, or channel.${chat.name} is changed. Modmail is private, so it waits.`,
  });
}

export function resolveChannelAccess(store: Store, chat: ChatPlatform, channelId: string): Promise<void> {
  return resolveNotice(store, topicOf(chat, channelId));
}

function topicOf(chat: ChatPlatform, channelId: string): string {
  return `channel:${chat.name}:${channelId}`;
}
