import { type ChangesJob, changesQueue, type ItemChange } from "../../store/items/item-changes.ts";
import { findItems, type StoredItem } from "../../store/items/stored-items.ts";
import { lastRestoredAt } from "../../store/restores.ts";
import type { Store } from "../../store/store.ts";
import { CASE_CARD, changeCases, loadCase } from "../cases/case-log.ts";
import { isPerson } from "../cases/events.ts";
import { outdateLatestApproval, recordRewrite, wasApprovedUnseen } from "../cases/rewrites.ts";
import { needsCard } from "../cases/state.ts";
import { announceUpdates, redrawCardsOf } from "../cases/updates.ts";
import { latestVerdict, standingOf, standingOfText } from "../cases/verdicts.ts";
import { callEach } from "../despite-failures.ts";
import type { Services } from "../feature.ts";
import { judgeFully } from "./run-checks.ts";
import { subjectsFor } from "./subject.ts";

const CLICK_WAIT_MS = 500;

/** Brings up to date whatever depended on items that have changed. Safe to repeat. */
export async function handleEdits(services: Services, { itemIds, change }: ChangesJob): Promise<void> {
  const { store, reddit, features } = services;
  const { db } = store;
  if (change === "appearance") return redrawCardsOf(store, itemIds);
  const restoredAt = await lastRestoredAt(db);
  const toJudge: string[] = [];
  for (const item of await findItems(db, itemIds)) {
    if (!(await updateCase(store, item, change))) {
      await store.jobs.enqueue(db, changesQueue, { itemIds: [item.id], change }, { delayMs: CLICK_WAIT_MS });
      continue;
    }
    const standing = standingOf(item, await latestVerdict(db, item.id));
    const closed = standing.state === "deleted" || (standing.state === "removed" && isPerson(standing.by));
    // An edit from before a restore may have been dealt with already.
    if (!closed && item.textSince && (item.editedAt ?? item.createdAt) >= restoredAt) toJudge.push(item.id);
  }
  await announceUpdates(store, itemIds);
  const subjects = await subjectsFor(db, await reddit.botName(), toJudge);
  if (change === "rewrite") await judgeFully(services, subjects, "readsText");
  await callEach(features, ({ onEditedItems }) => onEditedItems?.(services, subjects, change));
}

export async function notifyFeatures(services: Services, { itemIds }: { itemIds: string[] }): Promise<void> {
  await callEach(services.features, ({ onUpdatedItems }) => onUpdatedItems?.(services, itemIds));
}

/** False while a click is on its way to Reddit, since how that ends decides what the change means. */
async function updateCase(store: Store, item: StoredItem, change: ItemChange): Promise<boolean> {
  if (!(await store.db.selectFrom("cases").select("id").where("itemId", "=", item.id).executeTakeFirst())) return true;
  return changeCases(store, async (store) => {
    const current = await loadCase(store.db, "itemId", item.id);
    if (!current || current.state.pending) return !current;
    const { state, cardId } = current;
    const unseen = change === "rewrite" && (await wasApprovedUnseen(store.db, item));
    const present = unseen ? await outdateLatestApproval(store.db, item) : item;
    const approved = standingOfText(present, await latestVerdict(store.db, item.id)).state === "approved";
    if (change === "rewrite" && !approved) await recordRewrite(store, item);
    if (needsCard(state)) await store.jobs.showCard(store.db, { source: CASE_CARD, id: cardId });
    return true;
  });
}
