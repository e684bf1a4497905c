import { type ActionResult, actorOnReddit, isPerson, outcomeOf } from "../cases/events.ts";
import type { Action } from "../cases/settlement.ts";
import { latestVerdict } from "../cases/verdicts.ts";
import type { Db } from "../db/tables.ts";
import { sameName } from "../input/names.ts";
import { CLOCK_DIFFERENCE_MS, type CurrentItem, type Reddit } from "../reddit/reddit.ts";
import { findWatched } from "../subreddits/watch-list.ts";
import { priorityOf } from "./reddit-writes.ts";

const DONE: ActionResult = { status: "done" };
/** A click goes straight through while it and our copy of the mod log are this young. */
const TRUSTED_MS = 15_000;

/** Asks Reddit whether a write is still needed and still right, and gives the action's result if it is not. */
export async function lookBeforeWriting(db: Db, reddit: Reddit, action: Action): Promise<ActionResult | undefined> {
  const { request, actor, sentAt, itemId } = action;
  const automatic = actor.kind === "check";
  if (request.type === "note") {
    if (sentAt && (await noteExists(reddit, action, request))) return DONE;
    if (!automatic) return undefined;
  }
  if (!automatic && (await isFreshClick(db, action))) return undefined;

  const botName = await reddit.botName();
  const item = (await reddit.current([itemId ?? ""], priorityOf(action))).find(({ id }) => id === itemId);
  if (!item || item.deleted) return { status: "skipped", reason: "it has been deleted" };
  const doers = { approve: [item.approvedBy], remove: [item.removedBy], report: item.reportedBy, note: [] }[
    request.type
  ];
  if (sentAt && doers.some((name) => sameName(name, botName))) return DONE;
  const reason = automatic ? reasonForTheBot(item, action, botName) : await reasonForAClick(db, item, action, botName);
  return reason ? { status: "skipped", reason } : undefined;
}

async function isFreshClick(db: Db, { sentAt, attempts, createdAt, subreddit }: Action): Promise<boolean> {
  const logReadAt = (await findWatched(db, subreddit))?.logReadAt.getTime() ?? 0;
  return !sentAt && attempts === 0 && Date.now() - Math.min(createdAt.getTime(), logReadAt) < TRUSTED_MS;
}

/** The bot never reverses anyone, and does not repeat them. */
function reasonForTheBot(
  { removedBy, approvedBy }: CurrentItem,
  { request }: Action,
  botName: string,
): string | undefined {
  if (!removedBy) return approvedBy ? `${approvedBy} had approved it` : undefined;
  const harmless = request.type === "note" || (request.type === "approve" && sameName(removedBy, botName));
  return harmless ? undefined : `${removedBy} had removed it`;
}

/** A moderator may overrule another, but not one of whom the card had not told them. */
async function reasonForAClick(
  db: Db,
  item: CurrentItem,
  { request }: Action,
  botName: string,
): Promise<string | undefined> {
  const name = item.removedBy ?? item.approvedBy;
  const outcome = item.removedBy ? "removed" : "approved";
  if (!name || outcome === outcomeOf(request.type) || sameName(name, botName) || !isPerson(actorOnReddit(name)))
    return undefined;
  const known = await latestVerdict(db, item.id);
  return known?.outcome === outcome ? undefined : `${name} had ${outcome} it on Reddit`;
}

async function noteExists(reddit: Reddit, action: Action, note: { user: string; text: string }): Promise<boolean> {
  const botName = await reddit.botName();
  const since = (action.sentAt ?? action.createdAt).getTime() - CLOCK_DIFFERENCE_MS;
  const notes = await reddit.notes(action.subreddit, note.user, priorityOf(action));
  return notes.some(
    ({ author, createdAt, text }) =>
      sameName(author, botName) && createdAt.getTime() >= since && sameWords(text, note.text),
  );
}

/** Reddit may tidy the white space of what it stores. */
export function sameWords(a: string, b: string): boolean {
  return a.trim().replace(/\s+/g, " ") === b.trim().replace(/\s+/g, " ");
}
