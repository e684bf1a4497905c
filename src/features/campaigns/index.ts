import { sql } from "kysely";
import { HAS_WAITING_ACTION } from "../../pipeline/cases/request-action.ts";
import type { Feature } from "../../pipeline/feature.ts";
import { LONGEST_CAMPAIGN_WINDOW_MS } from "../repeats/index.ts";
import { campaignButtons } from "./buttons.ts";
import { CAMPAIGN_CARD } from "./campaign.ts";
import { drawCampaign } from "./campaign-card.ts";
import { showUnremoved, stillRemoves } from "./new-copies.ts";
import { unindexTexts } from "./text-index.ts";
import { retrackCampaigns, trackCampaigns } from "./tracking.ts";

export const campaigns: Feature = {
  name: CAMPAIGN_CARD,
  cardKind: CAMPAIGN_CARD,
  cards: [{ name: CAMPAIGN_CARD, table: "campaigns", openTable: "openCampaigns", draw: drawCampaign }],
  buttons: campaignButtons,
  onNewItems: trackCampaigns,
  onEditedItems: retrackCampaigns,
  onUpdatedItems: showUnremoved,
  stillWantsAction: stillRemoves,
  erase: (db, itemIds) => unindexTexts(db, itemIds).then(() => []),
  async prune({ db, expired, remove }) {
    const oldest = new Date(Date.now() - LONGEST_CAMPAIGN_WINDOW_MS);
    await db.deleteFrom("campaignTexts").where("createdAt", "<", oldest).execute();
    const isNeeded = sql`not ${expired("createdAt", "subredditKey")} or text_since is not null or ${HAS_WAITING_ACTION}`;
    const copies = sql`select from card_items join items on items.id = item_id where card_id = campaigns.id`;
    await remove("campaigns", sql`${expired("openedAt")} and not exists (${copies} and (${isNeeded}))`, { lock: true });
  },
};

export { CAMPAIGN_CARD } from "./campaign.ts";
export { joinsCampaignCard } from "./tracking.ts";
