import { sql } from "kysely";
import type { CardRef, Queue } from "../../store/jobs/queues.ts";
import type { Db, Store } from "../../store/store.ts";
import { CASE_CARD } from "./case-log.ts";

/** Changes that come together make one edit. */
const REDRAW_DELAY_MS = 700;
/** Copies that arrive together make one edit. */
export const GROWTH_DELAY_MS = 1000;
/** So many come from a backfill, which must not hold up what is happening now. */
const BULK = 50;

/** One worker, so that a figure from an older job cannot overwrite a newer one. */
export const updatesQueue: Queue<{ itemIds: string[] }> = { name: "updates", workers: 1 };

/** Redraws the cards that show several items, and has every feature hear of it. */
export async function announceUpdates({ db, jobs }: Store, itemIds: readonly string[]): Promise<void> {
  for (const card of await sharedCardsOf(db, itemIds)) await jobs.showCard(db, card, { delayMs: REDRAW_DELAY_MS });
  await jobs.enqueue(db, updatesQueue, { itemIds: [...itemIds] }, { priority: itemIds.length > BULK ? -1 : 0 });
}

/** The cards of several items that show any of these. */
export function sharedCardsOf(db: Db, itemIds: readonly string[]): Promise<CardRef[]> {
  const cards = db.selectFrom("cardItems").select(["source", "cardId as id"]).distinct();
  return cards.where("itemId", "=", sql<string>`any(${itemIds})`).execute();
}

/** The cards that quote any of these as a parent or as a crosspost's original. */
export function cardsQuoting(db: Db, itemIds: readonly string[]): Promise<CardRef[]> {
  const cards = db.selectFrom("cardContexts").select(["source", "cardId as id"]);
  return cards.where("quotedId", "=", sql<string>`any(${itemIds})`).execute();
}

/** For items that have gained or lost a picture or a mark. A post's mark covers its comments too. */
export async function redrawCardsOf({ db, jobs }: Store, itemIds: readonly string[]): Promise<void> {
  const { rows: own } = await sql<CardRef>`
    select ${CASE_CARD}::text as source, card_id as id from cases join items on items.id = item_id
    where open and (items.id = any(${itemIds}) or (kind = 'comment' and post_id = any(${itemIds})))`.execute(db);
  const others = [...(await sharedCardsOf(db, itemIds)), ...(await cardsQuoting(db, itemIds))];
  for (const card of [...own, ...others]) await jobs.showCard(db, card);
}
