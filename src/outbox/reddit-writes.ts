import type { Action } from "../cases/settlement.ts";
import type { Priority, Reddit } from "../reddit/reddit.ts";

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
