import { comparedTextOf } from "../../store/items/item-text.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { copiesOfText } from "../../text/copies.ts";
import type { RepeatsSettings } from "./settings.ts";

/** A person's approval goes on protecting an edited text that is still nearly the same, or cannot be shown not to be. */
export function isStillApproved(item: StoredItem, { matchScore }: Pick<RepeatsSettings, "matchScore">): boolean {
  if (!item.revisedAt || !item.approvalOutdatedAt) return false;
  const approved = comparedTextOf({ ...item, body: item.originalBody ?? item.body });
  return copiesOfText(approved, matchScore)(item) !== undefined;
}
