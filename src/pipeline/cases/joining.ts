import { sql } from "kysely";
import { insertNew } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import type { Db, Store } from "../../store/store.ts";
import { copiesOfText, isPaddedCopy, sharesLink } from "../../text/copies.ts";
import { appendEvent, CASE_CARD, type Case, loadCase } from "./case-log.ts";
import type { Proposal } from "./findings.ts";
import { isOpen, liveFindings, needsCard } from "./state.ts";
import { GROWTH_DELAY_MS } from "./updates.ts";

// One spammer gets one card. Each copy keeps a case of its own, with its findings and actions, and is shown on that card.

const MATCH_SCORE = 85;
/** In a neglected queue, older cards than these are not being looked at. */
const MOST_CARDS = 200;

/** Before findings are recorded: puts their case onto the open card of a copy, or takes it off one. */
export async function joinCard(
  store: Store,
  own: Case,
  item: StoredItem,
  proposals: readonly Proposal[],
): Promise<Case> {
  const { state } = own;
  const alerts = proposals.filter(({ finding }) => finding.alert && !finding.settled);
  if (alerts.length === 0 || needsCard(state) || state.decision) return own;
  const isKnown = ({ finding, needsNewCard }: Proposal): boolean =>
    !needsNewCard && state.findings.some(({ check }) => check === finding.check);
  if (state.joined && !state.rewritten && alerts.every(isKnown)) return own;

  const standsAlone = alerts.some(({ finding, needsNewCard }) => needsNewCard || finding.advisory || finding.buttons);
  const cardId = standsAlone ? undefined : (await cardToJoin(store.db, item, alerts))?.cardId;
  return moveTo(store, own, cardId);
}

/** Shows a case on another's card, or without one on its own. */
export async function moveTo(store: Store, own: Case, cardId: string | undefined): Promise<Case> {
  const { joined } = own.state;
  if (cardId === joined) return own;
  if (joined) await store.jobs.showCard(store.db, { source: CASE_CARD, id: joined });
  await list(store, cardId ?? own.cardId, [own.itemId]);
  return appendEvent(store, own, { type: "joined", cardId });
}

/** Lists an item with those of its copies that are on no open card, on whichever card shows it. */
export async function listCopies(store: Store, { itemId, cardId, state }: Case, ids: readonly string[]): Promise<void> {
  if (state.joined ? ids.length === 0 : !isOpen(state) || !liveFindings(state).some(({ gathers }) => gathers)) return;
  const { rows } = await sql<{ id: string }>`
    select items.id from items join subreddits on key = subreddit_key and watched
      left join card_items on item_id = items.id and source = ${CASE_CARD}
    where items.id = any(${[itemId, ...ids]}) and not deleted and (card_id is null or (
      card_id <> ${state.joined ?? cardId} and (items.id = ${itemId} or not exists (
        select from cases where cases.item_id = items.id or (cases.card_id = card_items.card_id and open)))))
    order by created_at, items.seq`.execute(store.db);
  await list(
    store,
    state.joined ?? cardId,
    rows.map(({ id }) => id),
  );
}

async function list({ db, jobs }: Store, cardId: string, itemIds: string[]): Promise<void> {
  if (itemIds.length === 0) return;
  // Anew, so that a question which was asked before does not cover them.
  await db.deleteFrom("cardItems").where("source", "=", CASE_CARD).where("itemId", "in", itemIds).execute();
  await insertNew(
    db,
    "cardItems",
    itemIds.map((itemId) => ({ source: CASE_CARD, cardId, itemId })),
  );
  await jobs.showCard(db, { source: CASE_CARD, id: cardId }, { delayMs: GROWTH_DELAY_MS });
}

export async function cardToJoin(
  db: Db,
  item: StoredItem,
  alerts: readonly Pick<Proposal, "finding" | "copies" | "steps">[],
): Promise<Case | undefined> {
  const gathers = alerts.flatMap(({ finding }) => finding.gathers ?? []);
  const named = alerts.flatMap(({ copies = [] }) => copies);
  const open = await db
    .selectFrom("cases")
    .innerJoin("items", "items.id", "itemId")
    .select(["cardId", "itemId", "authorKey", "comparable", "linkKeys"])
    .where("open", "=", true)
    .where("itemId", "!=", item.id)
    .where("textSince", "is not", null)
    .$if(!gathers.includes("anyone"), (query) => query.where("authorKey", "=", item.authorKey))
    .where("cardId", "in", db.selectFrom("cardItems").select("cardId").where("source", "=", CASE_CARD))
    .orderBy("openedAt", "desc")
    .limit(MOST_CARDS)
    .execute();
  if (open.length === 0) return undefined;
  const samenessOf = copiesOfText(item, MATCH_SCORE);
  for (const other of open) {
    const byAuthor = other.authorKey === item.authorKey;
    // Someone else who has only the link may be warning of it.
    const disguised = gathers.length > 0 && ((byAuthor && sharesLink(item, other)) || isPaddedCopy(item, other));
    if (!disguised && !named.includes(other.itemId) && samenessOf(other) === undefined) continue;
    const lead = await loadCase(db, "cardId", other.cardId);
    const findings = lead ? liveFindings(lead.state) : [];
    // What a rule does to an author must not happen out of sight.
    const isShown = ({ steps = [], finding }: (typeof alerts)[number]): boolean =>
      steps.length === 0 || findings.some(({ check }) => check === finding.check);
    if (findings.some(({ gathers }) => gathers === "anyone" || (gathers && byAuthor)) && alerts.every(isShown))
      return lead;
  }
  return undefined;
}

export async function areOnOneOpenCard(db: Db, itemIds: readonly string[]): Promise<boolean> {
  const { rows } = await sql`
    select from card_items join cases using (card_id)
    where source = ${CASE_CARD} and open and card_items.item_id = any(${itemIds})
    group by card_id having count(*) = ${itemIds.length}`.execute(db);
  return rows.length > 0;
}
