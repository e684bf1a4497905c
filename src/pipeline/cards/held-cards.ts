import { sql } from "kysely";
import type { Card } from "../../chat/card.ts";
import type { PlatformName } from "../../chat/platform.ts";
import { insertNew } from "../../store/db/db.ts";
import type { CardRef } from "../../store/jobs/queues.ts";
import { type Db, inLockedTransaction, inTransaction, type Store } from "../../store/store.ts";
import { FLOOD_MINUTES } from "./settings.ts";

export const SUMMARY_CARD = "summary";

const FLOOD_TITLE = "More cards than this channel can carry";
/** A summary pings as its first card would have, so cards that ping nobody get one of their own. */
const QUIET_FLOOD_TITLE = "More low-priority cards than this channel can carry";
/** However fast its cards change, a summary is edited this often at most. Slack allows about 50 edits a minute. */
const REDRAW_MS = 2000;

export const floodWindowStart = sql<Date>`now() - ${FLOOD_MINUTES} * interval '1 minute'`;

interface Place {
  platform: PlatformName | null;
  channelId: string | null;
}

/**
 * Keeps these cards out of every chat, behind one summary. Call it in the transaction that opens them.
 * Calls with the same title in quick succession share a summary.
 */
export async function holdCards(store: Store, refs: readonly CardRef[], { title }: { title: string }): Promise<void> {
  if (refs.length === 0) return;
  await inLockedTransaction(store, "held-cards", async ({ db, jobs }) => {
    const summaryId = await growSummary(db, title, { platform: null, channelId: null });
    for (const ref of refs) {
      await hold(db, summaryId, ref, { open: true, subreddit: null });
      // Drawing it tells the summary what it really holds.
      await jobs.showCard(db, ref, { priority: -1 });
    }
    await jobs.showCard(db, { source: SUMMARY_CARD, id: summaryId });
  });
}

/** Puts a card into the summary of a channel's flood. Only under that channel's lock. */
export async function gather(db: Db, place: Place, ref: CardRef, card: Card): Promise<void> {
  const title = card.about?.quiet ? QUIET_FLOOD_TITLE : FLOOD_TITLE;
  await hold(db, await growSummary(db, title, place), ref, copiesOf(card));
}

/** Whether a summary stands for this card in a chat. If so, the summary learns how the card is now. */
export async function followHeldCard(
  store: Store,
  platform: PlatformName,
  cardId: string,
  card?: Card,
): Promise<boolean> {
  const held = await store.db
    .updateTable("heldCards")
    .from("summaries")
    .set(card ? copiesOf(card) : { open: false })
    .where("cardId", "=", cardId)
    .whereRef("summaries.id", "=", "summaryId")
    .where(sql`coalesce(platform, ${platform})`, "=", platform)
    .returning("summaryId")
    .execute();
  for (const { summaryId } of held) await redrawSoon(store, summaryId);
  return held.length > 0;
}

function copiesOf({ about }: Card): { open: boolean; subreddit: string | null } {
  return { open: about?.open ?? false, subreddit: about?.subreddit ?? null };
}

async function hold(db: Db, summaryId: string, ref: CardRef, copies: ReturnType<typeof copiesOf>): Promise<void> {
  await insertNew(db, "heldCards", [{ summaryId, cardId: ref.id, source: ref.source, ...copies }]);
}

/** After a lull, or if someone deleted it, a new summary begins: edits to the old one would go unseen. */
async function growSummary(db: Db, title: string, place: Place): Promise<string> {
  const going = await db
    .updateTable("summaries")
    .set({ grownAt: sql`now()` })
    .where("title", "=", title)
    .where("platform", "is not distinct from", place.platform)
    .where("channelId", "is not distinct from", place.channelId)
    .where("grownAt", ">", floodWindowStart)
    .where(sql<boolean>`not exists (select from card_messages where card_id = summaries.id and gone)`)
    .returning("id")
    .executeTakeFirst();
  const begun = db
    .insertInto("summaries")
    .values({ title, ...place })
    .returning("id");
  return (going ?? (await begun.executeTakeFirstOrThrow())).id;
}

function redrawSoon(store: Store, id: string): Promise<void> {
  return inTransaction(store, async ({ db, jobs }) => {
    const unqueued = await db
      .updateTable("summaries")
      .set({ redrawAt: new Date(Date.now() + REDRAW_MS) })
      .where("id", "=", id)
      .where("redrawAt", "<=", sql<Date>`now()`)
      .returning("id")
      .executeTakeFirst();
    if (unqueued) await jobs.showCard(db, { source: SUMMARY_CARD, id }, { priority: 1, delayMs: REDRAW_MS });
  });
}
