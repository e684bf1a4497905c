import { sql } from "kysely";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import type { Subject } from "../../pipeline/check.ts";
import type { Services } from "../../pipeline/feature.ts";
import { findRows } from "../../store/db/db.ts";
import type { ItemChange } from "../../store/items/item-changes.ts";
import type { Db } from "../../store/store.ts";
import { copiesOfText } from "../../text/copies.ts";
import { repeatsSettings } from "../repeats/index.ts";
import { CAMPAIGN_CARD, loadCampaign } from "./campaign.ts";
import { gather } from "./gathering.ts";
import { removeNewCopy } from "./new-copies.ts";
import { accountsNeeded, findAlike, searchFor } from "./search.ts";
import { indexTexts, unindexTexts } from "./text-index.ts";

/** Indexes new items, and adds each to the campaign that it belongs to or completes. Safe to repeat. */
export async function trackCampaigns({ store }: Services, subjects: readonly Subject[]): Promise<void> {
  const { db } = store;
  const searches = (await Promise.all(subjects.map((subject) => searchFor(db, subject)))).flatMap((one) => one ?? []);
  if (searches.length === 0) return;
  // Indexed before the lookup: of two copies checked at the same moment, at least one then finds the other.
  const texts = searches.map(({ text }) => text);
  await indexTexts(db, texts);
  const found = await Promise.all(searches.map(async (search) => ({ ...search, alike: await findAlike(db, search) })));
  // Removals first, so that no copy that is due for one is gathered onto a new card by its neighbour.
  for (const { subject, alike } of found) {
    if (alike.some(({ by, removing }) => by === "same" && removing))
      await changeCases(store, (locked) => removeNewCopy(locked, subject.item, alike));
  }
  const gathered = new Set<string>();
  for (const { alike, ...search } of found) {
    const [{ subject }, accounts] = [search, accountsNeeded(search, alike)];
    const ids = [subject.item.id, ...alike.map(({ itemId }) => itemId)];
    const authors = new Set([subject.item.authorKey, ...alike.map(({ authorKey }) => authorKey)]);
    const joins = alike.some(({ campaignId, itemId }) => campaignId || gathered.has(itemId));
    if ((!joins && authors.size < accounts) || ids.every((id) => gathered.has(id))) continue;
    await changeCases(store, (locked) => gather(locked, ids, accounts));
    for (const id of ids) gathered.add(id);
  }
}

/** Whether an item is about to be shown on a campaign's card, and so needs none of its own. */
export async function joinsCampaignCard(db: Db, subject: Subject): Promise<boolean> {
  const search = await searchFor(db, subject);
  const ids = (search ? await findAlike(db, search) : []).flatMap(({ campaignId }) => campaignId ?? []);
  if (ids.length === 0) return false;
  const shown = db.selectFrom("campaigns").select("id").where("shown", "=", true).where("dismissedBy", "is", null);
  return (await shown.where("id", "=", sql<string>`any(${ids}::uuid[])`).executeTakeFirst()) !== undefined;
}

/** An item that is still up leaves its campaign unless it still says the same, and may join another. */
export async function retrackCampaigns(services: Services, edited: Subject[], change: ItemChange): Promise<void> {
  const { store } = services;
  for (const subject of change === "rewrite" ? edited : []) {
    const { item, settings } = subject;
    await unindexTexts(store.db, [item.id]);
    await changeCases(store, async ({ db, jobs }) => {
      const membership = { itemId: item.id, source: CAMPAIGN_CARD };
      const [joined] = await findRows(db, "cardItems", membership);
      const members = joined ? ((await loadCampaign(db, joined.cardId))?.members ?? []) : [];
      if (!joined || members.some((member) => member.item.id === item.id && member.removedHere)) return;
      const samenessOf = copiesOfText(item, repeatsSettings.valuesIn(settings)["campaign.matchScore"]);
      if (members.some((member) => member.item.id !== item.id && samenessOf(member.item) !== undefined)) return;
      await db
        .deleteFrom("cardItems")
        .where((row) => row.and(membership))
        .execute();
      await jobs.showCard(db, { source: CAMPAIGN_CARD, id: joined.cardId });
    });
    await trackCampaigns(services, [subject]);
  }
}
