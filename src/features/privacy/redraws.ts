import { sql } from "kysely";
import type { PlatformName } from "../../chat/platform.ts";
import { CASE_CARD } from "../../pipeline/cases/case-log.ts";
import { applyEvent, type CaseState, NEW_CASE } from "../../pipeline/cases/state.ts";
import { cardsQuoting, sharedCardsOf } from "../../pipeline/cases/updates.ts";
import { type Db, upsertRows } from "../../store/db/db.ts";
import { type CardRef, cardQueue } from "../../store/jobs/queues.ts";

/** Below every new card and every answer to a click. */
export const REDRAW_PRIORITY = -2;

/** A deletion does not wait behind a backlog of cards that have merely grown old. */
type Lane = "deleted" | "aged";

/** Both lanes together take 30 of the 50 edits a minute that Slack allows. */
const SPACING_MS = 4000;
const BURST = 10;

/** Every card shows its author's name, but one that is decided quotes nothing. */
export async function cardsShowing(db: Db, what: "name" | "text", itemIds: readonly string[]): Promise<CardRef[]> {
  const shows = ({ decision, gone }: CaseState): boolean => what === "name" || !(decision || gone);
  const ids = sql<string>`any(${itemIds})`;
  const cases = db.selectFrom("cases").where("itemId", "=", ids);
  const cards = [...(await sharedCardsOf(db, itemIds)), ...(await cardsQuoting(db, itemIds))];
  const events = await cases
    .innerJoin("caseEvents", "caseId", "cases.id")
    .select(["cardId", "event"])
    .orderBy("caseEvents.id")
    .execute();
  const states = new Map<string, CaseState>();
  for (const { cardId, event } of events) {
    const state = states.get(cardId) ?? NEW_CASE;
    if (event.type === "raised" && event.earlierCardId && shows(state))
      cards.push({ source: CASE_CARD, id: event.earlierCardId });
    states.set(cardId, applyEvent(state, event));
  }
  for (const [id, state] of states) if (shows(state)) cards.push({ source: CASE_CARD, id });
  return cards;
}

/**
 * Has the cards edited, one after the other, in the chats that show them, and posted in none. Returns how many that is.
 * The jobs go in as parked ones, which needs no running service. Only inside `changeCases` or its lock.
 */
export async function redraw(db: Db, cards: readonly CardRef[], lane: Lane): Promise<number> {
  const byId = new Map(cards.map((card) => [card.id, card]));
  if (byId.size === 0) return 0;
  const messages = await db
    .selectFrom("cardMessages")
    .select(["cardId", "platform"])
    .where("cardId", "=", sql<string>`any(${[...byId.keys()]}::uuid[])`)
    .where("gone", "=", false)
    .execute();
  const shown = [...new Set(messages.map(({ cardId }) => cardId))];
  if (shown.length === 0) return 0;
  const booked = await db.selectFrom("redrawLanes").select("bookedUntil").where("name", "=", lane).executeTakeFirst();
  const start = Math.max(+(booked?.bookedUntil ?? 0), Date.now() - BURST * SPACING_MS);
  const slot = (place: number): Date => new Date(start + place * SPACING_MS);
  const jobs = messages.map(({ cardId, platform }) => ({
    queue: cardQueue(platform as PlatformName).name,
    data: byId.get(cardId),
    run_at: slot(shown.indexOf(cardId) + 1),
  }));
  await sql`
    insert into parked_jobs (queue, data, priority, run_at)
    select queue, data, ${REDRAW_PRIORITY}, run_at
    from json_to_recordset(${JSON.stringify(jobs)}) as job (queue text, data jsonb, run_at timestamptz)`.execute(db);
  const bookedUntil = slot(shown.length);
  await upsertRows(db, "redrawLanes", ["name"], [{ name: lane, bookedUntil }]);
  return shown.length;
}

declare module "../../store/db/tables.ts" {
  interface Tables {
    /** The time of the last edit that each lane has queued. */
    redrawLanes: { name: string; bookedUntil: Date };
  }
}
