import { sameName } from "../../input/names.ts";
import { appendEvent, type Case, changeCases, loadCase } from "../../pipeline/cases/case-log.ts";
import { actorOnReddit, isPerson } from "../../pipeline/cases/events.ts";
import { recordFindings, reviseFinding } from "../../pipeline/cases/findings.ts";
import { isOpen, liveFindings } from "../../pipeline/cases/state.ts";
import type { Services } from "../../pipeline/feature.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { QueueEntry } from "../../store/items/mod-queue-entries.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import type { SettingValues } from "../../store/settings/section.ts";
import type { Store } from "../../store/store.ts";
import { currentScore, itemsWithStaleScore } from "../score/index.ts";
import { notByTheBot, type QueueCause, queueFinding, scoreLine } from "./finding.ts";
import { QUEUE_CHECK } from "./settings.ts";

interface QueuedItem {
  item: StoredItem;
  cause: QueueCause;
  known: QueueEntry | undefined;
  settings: SettingValues;
  botName: string;
}

/**
 * Gives an item in the mod queue its card, or brings that up to date. Returns the case, or undefined if it cannot be
 * done yet and should be tried at the next reading. Only inside `changeCases`.
 */
export async function openQueueCard(
  store: Store,
  { item, cause, known, settings, botName }: QueuedItem,
): Promise<Case | undefined> {
  const before = await loadCase(store.db, "itemId", item.id);
  if (before?.state.pending) return undefined;
  const needsNewCard = isNewToTheTeam(before, cause, known);
  const score = item.author ? await currentScore(store.db, item.author, item.subreddit, settings) : undefined;
  const dismissed = notByTheBot(item.traits.dismissedReports ?? [], botName);
  await recordFindings(store, item, [
    { finding: queueFinding(cause, dismissed, score), actions: [], needsNewCard, evenIfFiltered: true },
  ]);
  const after = await loadCase(store.db, "itemId", item.id);
  // Our copy of the mod log is behind, and still has the item as removed.
  return needsNewCard && !(after && isOpen(after.state)) ? undefined : after;
}

function isNewToTheTeam(
  itsCase: Case | undefined,
  { count, filteredBy }: QueueCause,
  known: QueueEntry | undefined,
): boolean {
  if (!itsCase) return true;
  const { state } = itsCase;
  const wasShown = liveFindings(state).some(({ check }) => check === QUEUE_CHECK);
  if (isOpen(state)) return !wasShown && state.retired.includes(QUEUE_CHECK);
  if (
    !wasShown ||
    !known ||
    state.rewritten ||
    state.decision?.outcome !== "dismissed" ||
    (filteredBy && !state.decision.heldBy)
  )
    return true;
  // A card that was dismissed comes back only for clearly more.
  return count >= Math.max(2 * known.reportsShown, known.reportsShown + 2);
}

/** For an item that has left the queue while its card was open. An approval or removal comes through the mod log. */
export function closeQueueCard(store: Store, itemId: string, now: Item | undefined): Promise<void> {
  return changeCases(store, async (store) => {
    const itsCase = await loadCase(store.db, "itemId", itemId);
    if (!itsCase || !isOpen(itsCase.state) || itsCase.state.pending) return;
    if (!now || now.deleted) return void (await appendEvent(store, itsCase, { type: "gone" }));
    const finding = liveFindings(itsCase.state).find(({ check }) => check === QUEUE_CHECK);
    // An Undo asks for a new decision, and a person's removal is on its way through the mod log.
    const { undone, removedBy: holder } = itsCase.state;
    const byPerson =
      now.removedBy && isPerson(actorOnReddit(now.removedBy)) && !sameName(now.removedBy, holder?.name ?? null);
    if (!finding || undone || byPerson) return;
    const summary = `${finding.summary}. It has left the queue.`;
    await appendEvent(store, itsCase, {
      type: "found",
      finding: { ...finding, summary, evidence: [], quotes: [], settled: true, lapsed: true },
    });
  });
}

export async function refreshScoreLines(services: Services, itemIds: string[]): Promise<void> {
  const { store } = services;
  for (const { item, settings } of await itemsWithStaleScore(services, itemIds)) {
    const line = scoreLine(await currentScore(store.db, item.author, item.subreddit, settings));
    await reviseFinding(store, item.id, QUEUE_CHECK, (known, state) =>
      isOpen(state) && known.evidence.length > 0 ? { ...known, evidence: known.evidence.with(0, line) } : undefined,
    );
  }
}
