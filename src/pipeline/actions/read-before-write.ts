import { sameName } from "../../input/names.ts";
import type { CurrentItem } from "../../reddit/reddit.ts";
import type { Db } from "../../store/db/db.ts";
import { isOutdatedApproval } from "../../store/items/item-changes.ts";
import { isInModQueue } from "../../store/items/mod-queue-entries.ts";
import { findItem, type StoredItem, storeItems } from "../../store/items/stored-items.ts";
import { isErased } from "../../store/items/text-retention.ts";
import { findWatched } from "../../store/subreddits/watch-list.ts";
import { isAdmin } from "../../text/reddit-site.ts";
import { type ActionResult, type Actor, actorOnReddit, isPerson, outcomeOf } from "../cases/events.ts";
import type { Action } from "../cases/settle-action.ts";
import { isRevisedSince, latestVerdict, type Verdict } from "../cases/verdicts.ts";
import { featureOf, type Services } from "../feature.ts";
import { findEarlierAttempt } from "./earlier-attempt.ts";
import { priorityOf } from "./reddit-writes.ts";
import { lookAtStanding } from "./user-standing.ts";

/** A click on Remove goes straight through while it and our copy of the mod log are this young. */
const TRUSTED_MS = 15_000;

interface ItemNow {
  action: Action;
  item: CurrentItem;
  /** The same item, with what we know of its edits. */
  stored: StoredItem;
  known: Verdict | undefined;
  botName: string;
  clearsModQueue?: boolean;
}

/** Asks Reddit whether a write is still needed and still right, and gives the action's result if it is not. */
export async function readBeforeWriting(services: Services, action: Action): Promise<ActionResult | undefined> {
  const { store, reddit, features } = services;
  const { db } = store;
  const { request, actor, sentAt, itemId } = action;
  const earlier = sentAt && (await findEarlierAttempt(db, reddit, action, sentAt));
  if (earlier) return earlier;
  for (const { objectionToClick } of actor.kind === "chat" ? features : []) {
    const reason = await objectionToClick?.(services, action);
    if (reason) return { status: "skipped", reason };
  }
  const standing = await lookAtStanding(reddit, action);
  if (standing) return standing;
  const automatic = actor.kind === "check";
  const judgesTheItem = outcomeOf(request.type) || (automatic && ["report", "note", "ban"].includes(request.type));
  if (!judgesTheItem || (!automatic && request.type === "remove" && (await isFreshClick(db, action)))) return undefined;

  if (automatic && !["note", "ban"].includes(request.type)) await lookForHold(services, action);
  const botName = await reddit.botName();
  const item = (await reddit.current([itemId ?? ""], priorityOf(action))).find(({ id }) => id === itemId);
  await storeItems(store, item ? [item] : []);
  const stored = await findItem(db, itemId ?? "");
  if (!item || !stored || item.deleted) return { status: "skipped", reason: "it has been deleted" };
  const doers: Record<string, (string | null)[]> = {
    approve: [item.approvedBy],
    remove: [item.removedBy],
    report: item.reportedBy,
  };
  if (sentAt && doers[request.type]?.some((name) => sameName(name, botName))) return { status: "done" };
  const reason = (automatic ? reasonForTheBot : reasonForAClick)({
    action,
    item,
    stored,
    known: await latestVerdict(db, item.id),
    botName,
    clearsModQueue: await mayClearModQueue(services, actor, item),
  });
  return reason ? { status: "skipped", reason } : undefined;
}

async function mayClearModQueue({ store, features }: Services, actor: Actor, item: CurrentItem): Promise<boolean> {
  if (actor.kind !== "check" || !featureOf(features, actor.name)?.clearsModQueue) return false;
  // This removal counts for no score. On top of a filter's final one, it would take that out of the score too.
  return !actor.fromRemovals || !item.removedBy || item.traits.filtered || isInModQueue(store.db, item.id);
}

/** Where only the mod queue shows that Reddit's filter holds a comment, an approval could publish it, and a report hide that. */
async function lookForHold({ store, reddit }: Services, action: Action): Promise<void> {
  const { itemId, subreddit } = action;
  if (!reddit.lacks.includes("spam-filtered comments") || !itemId?.startsWith("t1_")) return;
  const readAt = new Date();
  const { entries } = await reddit.modQueue([subreddit], { priority: priorityOf(action) });
  await storeItems(
    store,
    entries.filter(({ id }) => id === itemId),
    { readAt },
  );
}

async function isFreshClick(db: Db, { sentAt, attempts, createdAt, subreddit }: Action): Promise<boolean> {
  const logReadAt = (await findWatched(db, subreddit))?.logReadAt.getTime() ?? 0;
  return !sentAt && attempts === 0 && Date.now() - Math.min(createdAt.getTime(), logReadAt) < TRUSTED_MS;
}

/** The bot never reverses or repeats a decision. Clicks are logged under its name too, and count as a person's. */
function reasonForTheBot(now: ItemNow): string | undefined {
  const { action, item, stored, known, botName, clearsModQueue } = now;
  const { request, actor } = action;
  const name = item.removedBy ?? (isOutdatedApproval(stored, item.approvedAt) ? null : item.approvedBy);
  if (!name || (item.removedBy && ["note", "ban"].includes(request.type))) return undefined;
  // A feature with `clearsModQueue` may remove what a filter holds, and approve what is reported again.
  const clearsTheQueue = item.removedBy
    ? request.type === "remove" && !isPerson(actorBehind(name, known))
    : request.type === "approve" && item.traits.reports.length > 0;
  if (clearsTheQueue && clearsModQueue) return undefined;
  const byACheck = sameName(name, botName) && known?.actor.kind === "check";
  if (!item.removedBy) return byACheck && request.type !== "approve" ? undefined : `${name} had approved it`;
  return byACheck && request.type === "approve" && known.actor.name === actor.name
    ? undefined
    : `${name} had removed it`;
}

/** A click may overrule another moderator only if the card showed that decision. */
function reasonForAClick(now: ItemNow): string | undefined {
  const { action, item, known, botName } = now;
  if (action.request.type === "approve" && isAdmin(item.removedBy)) return "Reddit's admins have removed it";
  if (isEditedUnseen(now)) return "its author has edited it, so please read it again";
  const name = item.removedBy ?? item.approvedBy;
  const outcome = item.removedBy ? "removed" : "approved";
  if (!name || sameName(name, botName) || !isPerson(actorOnReddit(name))) return undefined;
  return outcome === outcomeOf(action.request.type) || outcome === known?.outcome
    ? undefined
    : `${name} had ${outcome} it on Reddit`;
}

/** An approval holds for the text that the moderator saw: the card's, or for an Undo the one that was removed. */
function isEditedUnseen({ action: { request, undo, createdAt }, item, stored, known }: ItemNow): boolean {
  if (request.type !== "approve") return false;
  if (!isErased(stored) && stored.body !== item.body) return true;
  if (request.revision !== undefined) return request.revision !== stored.revision;
  return undo ? isRevisedSince(stored, known) : +(stored.revisedAt ?? 0) > +createdAt;
}

/** Only the mod queue has told us that an app is a filter. */
function actorBehind(name: string, known: Verdict | undefined): Actor {
  return known?.actor.kind === "filter" && sameName(known.actor.name, name) ? known.actor : actorOnReddit(name);
}
