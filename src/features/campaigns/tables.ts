import type { ColumnType, Generated } from "kysely";
import type { Actor } from "../../pipeline/cases/events.ts";

export interface CampaignsTable {
  id: Generated<string>;
  shown: Generated<boolean>;
  dismissedBy: ColumnType<Actor | null, never, string | null>;
  openedAt: Generated<Date>;
  /** It holds the copies that came after an earlier card had been dealt with. */
  returned: Generated<boolean>;
  /** A moderator has asked for new copies to be removed until then. */
  removesUntil: Date | null;
  removesFor: ColumnType<Actor | null, never, string | null>;
}

declare module "../../store/db/tables.ts" {
  interface Tables {
    campaigns: CampaignsTable;
    campaignTexts: { itemId: string; createdAt: Date; comparable: string; keys: number[]; lines: number[] };
    /** The campaigns whose card was open when last drawn. */
    openCampaigns: { id: string };
  }
}
