import type { Services } from "../../pipeline/feature.ts";
import { insertNew } from "../../store/db/db.ts";
import { findItem, storeItems } from "../../store/items/stored-items.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import { privacySettings } from "../privacy/index.ts";

/** Restores an old item's erased text and pruned run record. False if the rules must skip it, as its text is gone. */
export async function prepareForRules({ store, reddit }: Services, itemId: string): Promise<boolean> {
  const { db } = store;
  const item = await findItem(db, itemId);
  if (!item?.author || item.deleted) return false;
  const { keepHistory } = privacySettings.valuesIn(await loadSettings(db, item.subreddit));
  if (Date.now() - +item.createdAt > keepHistory) {
    // The record of its first run may have been pruned, and the checks for new items must not act on it twice.
    await insertNew(db, "ruleRuns", [{ itemId, arrival: "new", delayS: 0 }]);
  }
  if (item.textSince) return true;
  const current = await reddit.current([itemId], "rules");
  await storeItems(store, current, { restoreText: "for-cards" });
  return current.length > 0;
}
