import { createHash } from "node:crypto";
import type { Selectable } from "kysely";
import type { Card } from "../../chat/card.ts";
import { ChannelRefusal, type ChatPlatform, Throttled, Unanswered } from "../../chat/platform.ts";
import { findRows } from "../../store/db/db.ts";
import { type CardRef, cardQueue } from "../../store/jobs/queues.ts";
import { exclusively, type Store } from "../../store/store.ts";
import { cardSourceNamed, defineWorker, type Feature, type Services, type Worker } from "../feature.ts";
import { followContext } from "./card-context.ts";
import { followHeldCard } from "./held-cards.ts";
import { paced } from "./pacing.ts";
import { type Placement, placementOf, reservePost, resolveChannelAccess, warnNoChannelAccess } from "./placement.ts";
import type { CardMessagesTable } from "./tables.ts";

interface Delivery {
  store: Store;
  features: readonly Feature[];
  chat: ChatPlatform;
  ref: CardRef;
  card: Card;
}

type Known = Selectable<CardMessagesTable>;
type Sent = Partial<Pick<Known, "messageId" | "gone">>;

const CLOCK_DIFFERENCE_MS = 300_000;

/** Makes one chat show a card's present state. Jobs carry no content, so their order and number do not matter. */
function deliverCard({ store, features, pace }: Services, chat: ChatPlatform, ref: CardRef): Promise<void> {
  return exclusively(store, `card:${chat.name}:${ref.id}`, async (store) => {
    const { db } = store;
    const linkToCard = async (cardId: string): Promise<string | undefined> => {
      const [other] = await findRows(db, "cardMessages", { cardId, platform: chat.name, gone: false });
      return other?.messageId ? chat.linkTo({ channelId: other.channelId, messageId: other.messageId }) : undefined;
    };
    const card = await cardSourceNamed(features, ref.source)?.draw(db, ref.id, features, chat.name, linkToCard);
    const held = await followHeldCard(store, chat.name, ref.id, card);
    if (!card) return;
    await show({ store, features, chat, ref, card }, held);
    await followContext(store, pace, ref, card);
  });
}

async function show(delivery: Delivery, held: boolean): Promise<void> {
  const { store, chat, ref, card } = delivery;
  const { db } = store;
  const key = { cardId: ref.id, platform: chat.name };
  const record = db.updateTable("cardMessages").where((row) => row.and(key));
  let digest = digestOf(card);
  const [known] = await findRows(db, "cardMessages", key);
  if (known ? known.gone || (known.digest === digest && known.messageId && !known.failure) : held) return;
  // A post with neither an id nor a failure got no answer. Until it has had time to appear, no search rules it out.
  const unanswered = known && !known.messageId && !known.failure;
  const doubtMs = unanswered ? +known.attemptedAt + chat.postLagMs - Date.now() : 0;
  try {
    let sent = known && (await update(delivery, known));
    if (!sent && doubtMs > 0) throw new Throttled(doubtMs);
    if (!sent && known) await record.set({ failure: null }).execute();
    if (!sent && unanswered && card.picture) {
      // A chat may fetch the picture before it answers, and hang on it again. An edit brings it afterwards.
      const plain = { ...card, picture: undefined };
      sent = await post({ ...delivery, card: plain }, Boolean(known.digest));
      digest = digestOf(plain);
      await store.jobs.enqueue(db, cardQueue(chat.name), ref, { priority: -1 });
    }
    sent ??= await post(delivery, Boolean(known?.digest));
    await record.set({ ...sent, digest, failure: null }).execute();
  } catch (error) {
    if (doubtMs <= 0 && !(error instanceof Unanswered))
      await record.set({ failure: (error as Error).message }).execute();
    throw error;
  }
}

/** Of what shows. */
function digestOf({ context: _, ...card }: Card): string {
  return createHash("sha256").update(JSON.stringify(card)).digest("base64");
}

/** Undefined if the card has to be posted. */
async function update(delivery: Delivery, known: Known): Promise<Sent | undefined> {
  const { store, features, chat, ref, card } = delivery;
  const { channelId } = known;
  const { open, confidential } = card.about ?? {};
  const belongsThere = async (): Promise<boolean> =>
    (await placementOf(store.db, features, chat, ref, card)).channelId === channelId;
  try {
    // An earlier post that got no answer may be in the channel all the same.
    const since = new Date(+known.attemptedAt - CLOCK_DIFFERENCE_MS);
    const messageId = known.messageId ?? (await chat.find(channelId, ref.id, since));
    if (messageId) {
      // A card that someone deleted stays deleted.
      const gone = (await chat.edit({ channelId, messageId }, ref.id, card)) === "gone";
      // Not after any edit: Discord can allow those and refuse posts, and the warning would come and go.
      if (confidential && known.messageId && known.failure) await resolveChannelAccess(store, chat, channelId);
      return { messageId, gone };
    }
  } catch (error) {
    if (!lacksRouteAccess(error, chat, channelId)) throw error;
    if (confidential && (await belongsThere())) await warnOrWait(delivery, channelId, error);
    // A card that is out of reach moves only if it still needs someone.
    if (known.messageId && !open) return {};
  }
  return confidential && !open && !(await belongsThere()) ? {} : undefined;
}

async function post(delivery: Delivery, shownBefore: boolean): Promise<Sent> {
  const { store, features, chat, ref, card } = delivery;
  const place = {
    ...(await placementOf(store.db, features, chat, ref, card)),
    ...(shownBefore && { ping: undefined }),
  };
  try {
    return await postAt(delivery, place);
  } catch (error) {
    if (!lacksRouteAccess(error, chat, place.channelId)) throw error;
    await warnOrWait(delivery, place.channelId, error);
    return postAt(delivery, { ...place, channelId: chat.channelId });
  }
}

/** Tells of a routed channel that cannot be used. A card that must wait for it fails, and so is tried again. */
async function warnOrWait({ store, chat, card }: Delivery, channelId: string, refusal: Error): Promise<void> {
  await warnNoChannelAccess(store, chat, channelId, refusal.message);
  if (card.about?.confidential) throw refusal;
}

async function postAt({ store, chat, ref, card }: Delivery, place: Placement): Promise<Sent> {
  if (!(await reservePost(store, chat, place, ref, card))) {
    await followHeldCard(store, chat.name, ref.id, card);
    return {};
  }
  const messageId = await chat.post(place, ref.id, card);
  if (place.channelId !== chat.channelId) await resolveChannelAccess(store, chat, place.channelId);
  return { messageId };
}

/** The main channel has nothing to fall back on, so its cards wait. */
function lacksRouteAccess(error: unknown, chat: ChatPlatform, channelId: string): error is ChannelRefusal {
  return error instanceof ChannelRefusal && channelId !== chat.channelId;
}

export function cardWorker(chat: ChatPlatform): Worker<CardRef> {
  const [queue, pacedChat] = [cardQueue(chat.name), paced(chat)];
  return defineWorker(queue, (services, card) =>
    deliverCard(services, pacedChat, card).catch((error: unknown) => {
      if (!(error instanceof Throttled)) throw error;
      return services.store.jobs.enqueue(services.store.db, queue, card, { delayMs: error.waitMs });
    }),
  );
}
