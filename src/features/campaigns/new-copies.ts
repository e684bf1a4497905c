import { sql } from "kysely";
import { isRemovable } from "../../pipeline/cards/members.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { requestAction } from "../../pipeline/cases/request-action.ts";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import { latestVerdict, standingOfText } from "../../pipeline/cases/verdicts.ts";
import type { Services } from "../../pipeline/feature.ts";
import { findRows } from "../../store/db/db.ts";
import { findItem, type StoredItem } from "../../store/items/stored-items.ts";
import type { Store } from "../../store/store.ts";
import { CAMPAIGN_CARD, loadCampaign, removesNewCopies } from "./campaign.ts";
import { addCopies, beginCampaign } from "./gathering.ts";
import type { Alike } from "./search.ts";

// After Remove all, a moderator can have a campaign's new copies removed too. That takes the same text throughout:
// one who repeats its link, or adds to it, may be warning others of it.

/** Only inside `changeCases`. */
export async function removeNewCopy(store: Store, item: StoredItem, alike: readonly Alike[]): Promise<void> {
  const { db } = store;
  const cardId = alike.find(({ by, removing }) => by === "same" && removing)?.campaignId;
  if (!cardId || (await findRows(db, "cardItems", { itemId: item.id, source: CAMPAIGN_CARD })).length > 0) return;
  await addCopies(store, cardId, [item.id]);
  if (standingOfText(item, await latestVerdict(db, item.id)).state !== "untouched") return;
  const by = { kind: "check", name: CAMPAIGN_CARD } as const;
  await requestAction(store, { request: { type: "remove" }, by, subreddit: item.subreddit, itemId: item.id, cardId });
}

export async function stillRemoves(
  { store: { db } }: Services,
  { cardId, itemId, createdAt }: Action,
): Promise<boolean> {
  const [campaign] = cardId ? await findRows(db, "campaigns", { id: cardId }) : [];
  const item = await findItem(db, itemId ?? "");
  return campaign !== undefined && removesNewCopies(campaign) && +(item?.revisedAt ?? 0) <= +createdAt;
}

/** A copy whose removal failed or was held back is still up, and so gets a new card. */
export async function showUnremoved({ store }: Services, itemIds: string[]): Promise<void> {
  const { rows } = await sql<{ itemId: string; cardId: string }>`
    select item_id, card_id from card_items join actions using (item_id, card_id)
    where item_id = any(${itemIds}) and source = ${CAMPAIGN_CARD}
      and actor->>'kind' = 'check' and status not in ('pending', 'done')`.execute(store.db);
  for (const { itemId, cardId } of rows) {
    await changeCases(store, async (store) => {
      const { db } = store;
      const members = (await loadCampaign(db, cardId))?.members ?? [];
      if (!members.some((member) => member.item.id === itemId && isRemovable(member))) return;
      // Where an earlier one of these has gone, if that card is still waiting.
      const { rows: later } = await sql<{ id: string }>`
        select distinct card_items.card_id as id from actions join card_items using (item_id)
        where actions.card_id = ${cardId} and source = ${CAMPAIGN_CARD} and card_items.card_id <> ${cardId}`.execute(
        db,
      );
      let waiting: string | undefined;
      for (const { id } of later) if ((await loadCampaign(db, id))?.members.some(isRemovable)) waiting = id;
      await db
        .deleteFrom("cardItems")
        .where((row) => row.and({ itemId, source: CAMPAIGN_CARD }))
        .execute();
      await addCopies(store, waiting ?? (await beginCampaign(db, true)), [itemId]);
      await store.jobs.showCard(db, { source: CAMPAIGN_CARD, id: cardId });
    });
  }
}
