import type { ChatModerator } from "../chat/platform.ts";
import type { Store } from "../db/store.ts";
import type { Db } from "../db/tables.ts";
import { InputError } from "../input/input-error.ts";
import { findItem, type StoredItem } from "../items/stored-items.ts";
import { appendEvent, type Case, changeCases, loadCase } from "./case-log.ts";
import { requestAction } from "./intents.ts";
import { type Click, type Ruling, ruleOnClick } from "./referee.ts";
import { cancelLatestVerdict } from "./verdicts.ts";

export const NO_RECORD = "Modroom has no record of this card. Use its links to handle it on Reddit.";

export function isCardId(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text);
}

/** The case that a button names. A card can outlive the database that it came from. */
export async function caseBehindButton(db: Db, caseId: string): Promise<Case & { item: StoredItem }> {
  const found = isCardId(caseId) ? await loadCase(db, "id", caseId) : undefined;
  const item = found && (await findItem(db, found.itemId));
  if (!item) throw new InputError(NO_RECORD);
  return { ...found, item };
}

export function decide(store: Store, caseId: string, click: Click, by: ChatModerator): Promise<Ruling> {
  return changeCases(store, async (store) => {
    const current = await caseBehindButton(store.db, caseId);
    const ruling = ruleOnClick(current.state, click);
    if (ruling.kind === "send") {
      const { subreddit, id: itemId } = current.item;
      await requestAction(
        store,
        { request: { type: ruling.action }, by, subreddit, itemId, undo: ruling.undo },
        current,
      );
    }
    if (ruling.kind === "dismiss") await appendEvent(store, current, { type: "dismissed", by });
    if (ruling.kind === "reopen" || ruling.kind === "unconfirm")
      await appendEvent(store, current, { type: "reopened", by });
    if (ruling.kind === "unconfirm") await cancelLatestVerdict(store, current.itemId);
    return ruling;
  });
}
