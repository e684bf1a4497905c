import type { Selectable } from "kysely";
import { loadMembers, type Member } from "../../pipeline/cards/members.ts";
import { type Db, findRows } from "../../store/db/db.ts";
import type { CampaignsTable } from "./tables.ts";

export const CAMPAIGN_CARD = "campaign";

export interface Campaign extends Selectable<CampaignsTable> {
  members: Member[];
}

export async function loadCampaign(db: Db, id: string): Promise<Campaign | undefined> {
  const [campaign] = await findRows(db, "campaigns", { id });
  return campaign && { ...campaign, members: await loadMembers(db, id) };
}

export function removesNewCopies({ removesUntil }: Pick<Campaign, "removesUntil">): boolean {
  return removesUntil !== null && removesUntil > new Date();
}
