import { isRemovable } from "../../pipeline/cards/members.ts";
import { isPerson } from "../../pipeline/cases/events.ts";
import { areOnOneOpenCard } from "../../pipeline/cases/joining.ts";
import { GROWTH_DELAY_MS } from "../../pipeline/cases/updates.ts";
import { insertNew, updateRows } from "../../store/db/db.ts";
import type { Db, Store } from "../../store/store.ts";
import { CAMPAIGN_CARD, type Campaign, loadCampaign } from "./campaign.ts";

/** Adds copies to their latest campaign, or makes one of them if they are from enough accounts. Only inside `changeCases`. */
export async function gather(store: Store, itemIds: string[], accountsNeeded: number): Promise<void> {
  const { db } = store;
  const copies = await db
    .selectFrom("items")
    .innerJoin("subreddits", (join) => join.onRef("key", "=", "subredditKey").on("watched", "=", true))
    .leftJoin("cardItems", (join) => join.onRef("itemId", "=", "items.id").on("source", "=", CAMPAIGN_CARD))
    .leftJoin("campaigns", "campaigns.id", "cardId")
    .select(["items.id", "authorKey", "cardId", "openedAt"])
    .where("items.id", "in", itemIds)
    .orderBy("createdAt")
    .orderBy("items.seq")
    .execute();
  const newcomers = copies.flatMap(({ id, cardId }) => (cardId ? [] : id));
  const latestId = copies.toSorted((a, b) => +(b.openedAt ?? 0) - +(a.openedAt ?? 0))[0]?.cardId;
  if (newcomers.length === 0) return;
  if (!latestId && new Set(copies.map(({ authorKey }) => authorKey)).size < accountsNeeded) return;

  const latest = latestId ? await loadCampaign(db, latestId) : undefined;
  // Nobody would see an edit to a card that has been dealt with.
  const goesOn = latest && !wasRemoved(latest);
  await addCopies(store, goesOn ? latest.id : await beginCampaign(db, latest !== undefined), newcomers);
}

/** A person has removed copies, and none is left to remove. */
function wasRemoved({ shown, dismissedBy, members }: Campaign): boolean {
  const byAPerson = members.some(
    ({ standing, action }) => action?.status === "pending" || (standing.state === "removed" && isPerson(standing.by)),
  );
  return shown && !dismissedBy && byAPerson && !members.some(isRemovable);
}

export async function beginCampaign(db: Db, returned: boolean): Promise<string> {
  return (await db.insertInto("campaigns").values({ returned }).returning("id").executeTakeFirstOrThrow()).id;
}

export async function addCopies({ db, jobs }: Store, id: string, itemIds: readonly string[]): Promise<void> {
  const rows = itemIds.map((itemId) => ({ source: CAMPAIGN_CARD, cardId: id, itemId }));
  await insertNew(db, "cardItems", rows);
  const { shown } = await db.selectFrom("campaigns").select("shown").where("id", "=", id).executeTakeFirstOrThrow();
  if (!shown) {
    // A campaign that the filters have caught whole needs nobody, until one copy gets through.
    const up = ((await loadCampaign(db, id))?.members ?? []).filter(isRemovable).map(({ item }) => item.id);
    if (up.length === 0 || (await areOnOneOpenCard(db, up))) return;
    await updateRows(db, "campaigns", { id }, { shown: true });
  }
  await jobs.showCard(db, { source: CAMPAIGN_CARD, id }, { delayMs: shown ? GROWTH_DELAY_MS : 0 });
}
