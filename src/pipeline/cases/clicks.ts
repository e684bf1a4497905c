import type { ChatModerator } from "../../chat/platform.ts";
import { InputError } from "../../input/input-error.ts";
import type { Item } from "../../reddit/reddit.ts";
import { findItem, type StoredItem } from "../../store/items/stored-items.ts";
import type { Db, Store } from "../../store/store.ts";
import { appendEvent, CASE_CARD, type Case, changeCases, loadCase } from "./case-log.ts";
import { type Click, type Ruling, ruleOnClick } from "./conflicts.ts";
import { requestAction } from "./request-action.ts";
import { requestSteps, type Step } from "./steps.ts";
import { cancelLatestVerdict, isRevisedSince, latestVerdict } from "./verdicts.ts";
import { nameOf } from "./wording.ts";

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

export function decide(
  store: Store,
  caseId: string,
  click: Click,
  by: ChatModerator,
): Promise<{ ruling: Ruling; actionIds: string[] }> {
  return changeCases(store, async (store) => {
    const current = await caseBehindButton(store.db, caseId);
    const ruling = ruleOnClick(current.state, click);
    if (ruling.kind === "send") {
      const { action, undo } = ruling;
      const { subreddit, id: itemId } = current.item;
      if (action === "spam") {
        const steps: Step[] = [
          { request: { type: "remove", spam: true } },
          { request: { type: "reason", note: `Removed as spam by ${nameOf(by)}` } },
        ];
        return { ruling, actionIds: (await requestSteps(store, steps, { by, subreddit, inCase: current })).ids };
      }
      if (action === "approve" && (await wasEditedUnseen(store, current, click))) {
        // A decided card quotes nothing, so it has to open again to show the text.
        if (current.state.decision) await appendEvent(store, current, { type: "reopened", by });
        else await store.jobs.showCard(store.db, { source: CASE_CARD, id: current.cardId }, { priority: 1 });
        return { ruling: { kind: "edited" }, actionIds: [] };
      }
      const request = action === "approve" ? { type: action, revision: current.item.revision } : { type: action };
      const { id, inCase } = await requestAction(store, { request, by, subreddit, itemId, undo }, current);
      if (undo) await heedReportsAgain(store, current, by);
      if (click.button !== "approve" || !click.ignoreReports) return { ruling, actionIds: [id] };
      const ignore = { request: { type: "ignore-reports" }, by, subreddit, itemId, afterId: id, needsId: id } as const;
      return { ruling, actionIds: [id, (await requestAction(store, ignore, inCase)).id] };
    }
    if (ruling.kind === "reopen") await heedReportsAgain(store, current, by);
    if (ruling.kind === "dismiss") await appendEvent(store, current, { type: "dismissed", by });
    if (ruling.kind === "reopen" || ruling.kind === "unconfirm")
      await appendEvent(store, current, { type: "reopened", by });
    if (ruling.kind === "unconfirm") await cancelLatestVerdict(store, current.itemId);
    return { ruling, actionIds: [] };
  });
}

/** Undoing an approval also takes back the ignoring of reports that came with it. */
async function heedReportsAgain(
  store: Store,
  { id, item, state }: Case & { item: StoredItem },
  by: ChatModerator,
): Promise<void> {
  const last = state.actions.findLast(({ type }) => ["approve", "ignore-reports", "unignore-reports"].includes(type));
  if (state.decision?.outcome !== "approved" || last?.type !== "ignore-reports" || last.result?.status === "skipped")
    return;
  const request = { type: "unignore-reports" } as const;
  const intent = { request, by, subreddit: item.subreddit, itemId: item.id, afterId: last.id };
  await requestAction(store, intent, await loadCase(store.db, "id", id));
}

async function wasEditedUnseen(
  { db }: Store,
  { item, state }: Case & { item: StoredItem },
  click: Click,
): Promise<boolean> {
  if (state.decision) return isRevisedSince(item, await latestVerdict(db, item.id));
  return "revision" in click && click.revision !== item.revision;
}

export function authorOf({ author }: Item): string {
  if (!author) throw new InputError("The author's account has been deleted.");
  return author;
}
