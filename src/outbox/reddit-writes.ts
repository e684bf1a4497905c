import type { ActionResult } from "../cases/events.ts";
import type { Action } from "../cases/settlement.ts";
import { sameName } from "../input/names.ts";
import type { CurrentItem, Priority, Reddit } from "../reddit/reddit.ts";

const CLOCK_DIFFERENCE_MS = 300_000;
const DONE: ActionResult = { status: "done" };

export function priorityOf({ actor }: Action): Priority {
  return actor.kind === "check" ? "action" : "interactive";
}

export function write(reddit: Reddit, action: Action): Promise<void> {
  const { request, subreddit } = action;
  const itemId = action.itemId ?? "";
  const priority = priorityOf(action);
  switch (request.type) {
    case "approve":
      return reddit.approve(itemId, priority);
    case "remove":
      return reddit.remove(itemId, priority);
    case "report":
      return reddit.report(itemId, request.reason, priority);
    case "note":
      return reddit.addNote({ ...request, subreddit, itemId: action.itemId ?? undefined }, priority);
  }
}

/**
 * Asks Reddit whether the write is still needed, and gives the action's result if it is not. A click's first attempt
 * goes straight through. The bot's own actions always look, since a moderator may have been quicker than our poll.
 */
export async function lookBeforeWriting(reddit: Reddit, action: Action): Promise<ActionResult | undefined> {
  const { request, actor, sentAt, subreddit, itemId } = action;
  const priority = priorityOf(action);
  if (!sentAt && (actor.kind !== "check" || request.type === "note")) return undefined;
  const botName = await reddit.botName();

  if (request.type === "note") {
    const since = action.createdAt.getTime() - CLOCK_DIFFERENCE_MS;
    const notes = await reddit.notes(subreddit, request.user, priority);
    const written = notes.filter(({ author, createdAt }) => sameName(author, botName) && createdAt.getTime() >= since);
    return written.some(({ text }) => words(text) === words(request.text)) ? DONE : undefined;
  }

  const item = (await reddit.current([itemId ?? ""], priority)).find(({ id }) => id === itemId);
  if (!item || item.deleted) return { status: "skipped", reason: "it has been deleted" };
  const doers = { approve: [item.approvedBy], remove: [item.removedBy], report: item.reportedBy }[request.type];
  if (sentAt && doers.some((name) => sameName(name, botName))) return DONE;
  const reason = actor.kind === "check" ? reasonToStandBack(item, request.type, botName) : undefined;
  return reason ? { status: "skipped", reason } : undefined;
}

/** The bot never reverses anyone, and does not repeat them. */
function reasonToStandBack(
  item: CurrentItem,
  action: "approve" | "remove" | "report",
  bot: string,
): string | undefined {
  const ownRemoval = action === "approve" && sameName(item.removedBy, bot);
  if (item.removedBy && !ownRemoval) return `${item.removedBy} had removed it`;
  if (item.approvedBy && !item.removedBy) return `${item.approvedBy} had approved it`;
  return undefined;
}

/** Reddit may tidy the white space of what it stores. */
function words(text: string): string {
  return text.trim().replace(/\s+/g, " ");
}
