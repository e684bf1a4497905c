import type { Created } from "../cases/events.ts";
import type { Action } from "../cases/settlement.ts";
import type { Priority, Reddit } from "../reddit/reddit.ts";

export function priorityOf({ actor }: Action): Priority {
  return actor.kind === "check" ? "action" : "interactive";
}

/** Returns what the write made, if it makes something and Reddit says what. */
export async function write(reddit: Reddit, action: Action): Promise<Created | undefined> {
  const { request, subreddit } = action;
  const itemId = action.itemId ?? "";
  const priority = priorityOf(action);
  const made = (writing: Promise<void>): Promise<undefined> => writing.then(() => undefined);
  switch (request.type) {
    case "approve":
      return made(reddit.approve(itemId, priority));
    case "remove":
      return made(reddit.remove(itemId, priority));
    case "report":
      return made(reddit.report(itemId, request.reason, priority));
    case "note":
      return made(reddit.addNote({ ...request, subreddit, itemId: action.itemId ?? undefined }, priority));
    case "lock":
      return made(reddit.setLocked(request.commentId ?? itemId, true, priority));
    case "unlock":
      return made(reddit.setLocked(itemId, false, priority));
    case "comment": {
      const comment = await reddit.comment(itemId, request.text, priority);
      return comment && { id: comment.id, url: comment.permalink };
    }
    case "edit":
      return made(reddit.editComment(request.commentId, request.text, priority));
    case "pin":
      return made(reddit.pinComment(request.commentId, priority));
    case "modmail": {
      const { id, internal } = await reddit.modmail.start({ ...request, subreddit }, priority);
      return { id, internal };
    }
    case "mail-reply":
      return made(reddit.modmail.reply(request, priority));
    case "archive":
      return made(reddit.modmail.archive(request.conversationId, priority));
  }
}
