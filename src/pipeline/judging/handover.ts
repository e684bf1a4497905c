import { findRows } from "../../store/db/db.ts";
import { findItem, findItems } from "../../store/items/stored-items.ts";
import type { Db } from "../../store/store.ts";
import { CASE_CARD, type Case, changeCases, handoverQueue, loadCase, loadEarlierCard } from "../cases/case-log.ts";
import { cardToJoin, listCopies, moveTo } from "../cases/joining.ts";
import { isOpen, isWaiting, liveFindings } from "../cases/state.ts";
import type { Services } from "../feature.ts";

/** Time for a moderator to get to the other copies too, on the card or on Reddit. */
const WAIT_POLLS = 10;

/** A card has closed. The copies on it that this has not settled get a card of their own. */
export async function handOver({ store, pace }: Services, job: { cardId: string; waited?: true }): Promise<void> {
  if ((await leftBehind(store.db, job.cardId)).length === 0) return;
  if (!job.waited)
    return store.jobs.enqueue(store.db, handoverQueue, { ...job, waited: true }, { delayMs: WAIT_POLLS * pace.pollMs });
  await changeCases(store, async (store) => {
    const listed = await findRows(store.db, "cardItems", { cardId: job.cardId });
    for (const copy of await leftBehind(store.db, job.cardId)) {
      const item = await findItem(store.db, copy.itemId);
      const alerts = liveFindings(copy.state).map((finding) => ({ finding }));
      const next = item && (await cardToJoin(store.db, item, alerts));
      const moved = await moveTo(store, copy, next?.cardId);
      await listCopies(
        store,
        moved,
        listed.map(({ itemId }) => itemId),
      );
    }
  });
}

async function leftBehind(db: Db, cardId: string): Promise<Case[]> {
  const lead = (await loadCase(db, "cardId", cardId)) ?? (await loadEarlierCard(db, cardId));
  if (!lead || isOpen(lead.state)) return [];
  const listed = db
    .selectFrom("cardItems")
    .select("itemId")
    .where((row) => row.and({ source: CASE_CARD, cardId }));
  const left: Case[] = [];
  for (const { itemId } of await listed.orderBy("seq").execute()) {
    const copy = await loadCase(db, "itemId", itemId);
    if (copy?.state.joined === cardId && isWaiting(copy.state) && !(await isSettledBy(db, lead, copy))) left.push(copy);
  }
  return left;
}

/** A decision stands for the copies too, where they already are as it would have them. */
async function isSettledBy(db: Db, lead: Case, copy: Case): Promise<boolean> {
  const outcome = lead.state.decision?.outcome;
  if (outcome !== "approved")
    return outcome === "dismissed" || (outcome === "removed" && Boolean(copy.state.removedBy));
  // To approve a warning is not to approve the advert that it pastes.
  const [one, other] = await findItems(db, [lead.itemId, copy.itemId]);
  return !copy.state.removedBy && (one?.authorKey === other?.authorKey || one?.comparable === other?.comparable);
}
