import { sql } from "kysely";
import { insertNew, updateRows } from "../../store/db/db.ts";
import type { JobOptions } from "../../store/jobs/jobs.ts";
import type { Queue } from "../../store/jobs/queues.ts";
import { type Db, inLockedTransaction, type Store } from "../../store/store.ts";
import type { CaseEvent } from "./events.ts";
import { applyEvent, type CaseState, isOpen, NEW_CASE, needsCard } from "./state.ts";

export interface Case {
  id: string;
  itemId: string;
  /** Changes when a closed case gets a new card. Buttons hold the case's own id. */
  cardId: string;
  state: CaseState;
}

export const CASE_CARD = "case";
export const CASES_LOCK = "cases";

/** For a card that has closed, whose copies may still need someone. */
export const handoverQueue: Queue<{ cardId: string; waited?: true }> = { name: "handover", workers: 1 };

/** Most actions finish within this time, and then their card needs one edit rather than two. */
export const SHOW_PENDING_AFTER_MS = 700;

/**
 * Cases and verdicts change one transaction at a time, across all processes. Changes are few and short, and a single
 * lock leaves no order in which a click, a finding and a log entry could miss each other. Never call Reddit inside.
 */
export function changeCases<T>(store: Store, change: (store: Store) => Promise<T>): Promise<T> {
  return inLockedTransaction(store, CASES_LOCK, change);
}

export async function loadCase(db: Db, by: "id" | "itemId" | "cardId", value: string): Promise<Case | undefined> {
  const row = await db.selectFrom("cases").select(["id", "itemId", "cardId"]).where(by, "=", value).executeTakeFirst();
  return row && { ...row, state: await foldEvents(db, row.id) };
}

/** A case as it was when this card gave way to a new one. An edit to the old card may still be on its way. */
export async function loadEarlierCard(db: Db, cardId: string): Promise<Case | undefined> {
  const end = await db
    .selectFrom("caseEvents")
    .innerJoin("cases", "cases.id", "caseId")
    .select(["cases.id", "itemId", "caseEvents.id as eventId"])
    .where(sql`event->>'earlierCardId'`, "=", cardId)
    .executeTakeFirst();
  return end && { id: end.id, itemId: end.itemId, cardId, state: await foldEvents(db, end.id, end.eventId) };
}

async function foldEvents(db: Db, caseId: string, beforeId?: string): Promise<CaseState> {
  const events = db.selectFrom("caseEvents").select("event").where("caseId", "=", caseId).orderBy("id");
  const log = await (beforeId ? events.where("id", "<", beforeId) : events).execute();
  return log.reduce((state, { event }) => applyEvent(state, event), NEW_CASE);
}

/** Only inside `changeCases`. */
export async function appendEvent({ db, jobs }: Store, before: Case, event: CaseEvent): Promise<Case> {
  const state = applyEvent(before.state, event);
  await insertNew(db, "caseEvents", [{ caseId: before.id, event: JSON.stringify(event) }]);
  if (isOpen(state) !== isOpen(before.state)) {
    await updateRows(db, "cases", { id: before.id }, { open: isOpen(state) });
    if (!isOpen(state) && state.findings.some(({ gathers }) => gathers))
      await jobs.enqueue(db, handoverQueue, { cardId: before.cardId });
  }
  if (needsCard(state))
    await jobs.showCard(db, { source: CASE_CARD, id: before.cardId }, urgencyOf(event, before.state));
  return { ...before, state };
}

/** In a flood of new cards, the answer to a click still comes first. */
function urgencyOf(event: CaseEvent, before: CaseState): JobOptions {
  // One click can change the findings on many cards, and those edits must not hold up a new card.
  if (event.type === "found")
    return before.findings.some(({ check }) => check === event.finding.check) ? { priority: -1 } : {};
  return { priority: 1, delayMs: event.type === "requested" ? SHOW_PENDING_AFTER_MS : 0 };
}

/** Those of the items whose case is open. */
export async function withOpenCase(db: Db, itemIds: readonly string[]): Promise<string[]> {
  const open = db.selectFrom("cases").select("itemId").where("open", "=", true).where("itemId", "in", itemIds);
  return (await open.execute()).map(({ itemId }) => itemId);
}
