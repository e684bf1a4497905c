import type { Priority, Reddit } from "../../reddit/reddit.ts";
import type { Db } from "../../store/db/db.ts";
import type { Permission } from "../../store/subreddits/roster.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import type { ActionResult, Created } from "../cases/events.ts";
import type { Action } from "../cases/settle-action.ts";
import { prerequisiteOf } from "./prerequisite.ts";
import { addUsernote } from "./usernote-writing.ts";

/** The writes that need another moderator permission than `posts`. */
const PERMISSIONS: Partial<Record<Action["request"]["type"], Permission[]>> = {
  note: ["access"],
  ban: ["access"],
  unban: ["access"],
  mute: ["access", "mail"],
  "approve-user": ["access"],
  "unapprove-user": ["access"],
  flair: ["flair"],
  userflair: ["flair"],
  usernote: ["wiki"],
  modmail: ["mail"],
  message: ["mail"],
  "mail-reply": ["mail"],
  archive: ["mail"],
  unarchive: ["mail"],
};

export function permissionsNeeded({ request }: Action): Permission[] {
  return PERMISSIONS[request.type] ?? ["posts"];
}

export function priorityOf({ actor }: Action): Priority {
  return actor.kind === "check" ? "action" : "interactive";
}

/** Not its permalink, which holds its title and would outlast that text's erasure. */
export function createdPost(id: string): Created {
  return { id, url: `${REDDIT_SITE}/comments/${id.slice(3)}` };
}

export async function write(db: Db, reddit: Reddit, action: Action): Promise<ActionResult> {
  const { request, subreddit } = action;
  const itemId = action.itemId ?? "";
  const priority = priorityOf(action);
  const done = (created?: Created): ActionResult => ({ status: "done", created });
  const made = (writing: Promise<void>): Promise<ActionResult> => writing.then(() => done());
  switch (request.type) {
    case "approve":
      return made(reddit.approve(itemId, priority));
    case "remove":
      return made(reddit.remove(itemId, priority, request));
    case "reason":
      return made(reddit.removalReasons.attach({ ...request, itemId }, priority));
    case "usernote":
      return addUsernote(db, reddit, action, request, priority);
    case "ban":
      return made(reddit.people.ban({ ...request, subreddit, itemId: itemId || undefined }, priority));
    case "unban":
      return made(reddit.people.unban(subreddit, request.user, priority));
    case "mute":
      return made(reddit.people.mute({ ...request, subreddit }, priority));
    case "flair":
      return made(reddit.flair.setOnPost({ ...request, subreddit, postId: itemId }, priority));
    case "userflair":
      return made(reddit.flair.setOnUser({ ...request, subreddit }, priority));
    case "mark": {
      const writing = await prerequisiteOf(db, action);
      const [id, isPost] = [writing?.created?.id ?? "", writing?.request.type === "submit"];
      if (request.sticky && !isPost) await reddit.pinComment(id, priority);
      else if (request.distinguish) await reddit.distinguishComment(id, priority);
      if (request.lock) await reddit.setLocked(id, true, priority);
      if (request.sticky && isPost) await reddit.posts.pin(id, priority);
      return done();
    }
    case "submit": {
      const id = await reddit.posts.submit({ ...request, subreddit: request.in, title: request.subject }, priority);
      return done(id ? createdPost(id) : undefined);
    }
    case "approve-user":
    case "unapprove-user":
      return made(reddit.people.setApproved(subreddit, request.user, request.type === "approve-user", priority));
    case "report":
      return made(reddit.report(itemId, request.reason, priority));
    case "note":
      return made(
        reddit.addNote({ ...request, subreddit, itemId: (!request.unlinked && itemId) || undefined }, priority),
      );
    case "lock":
      return made(reddit.setLocked(request.commentId ?? itemId, true, priority));
    case "unlock":
      return made(reddit.setLocked(itemId, false, priority));
    case "ignore-reports":
    case "unignore-reports":
      return made(reddit.setReportsIgnored(itemId, request.type === "ignore-reports", priority));
    case "comment": {
      const comment = await reddit.comment(itemId, request.text, priority);
      return done(comment && { id: comment.id, url: comment.permalink });
    }
    case "edit":
      return made(reddit.editComment(request.commentId, request.text, priority));
    case "pin":
      return made(reddit.pinComment(request.commentId, priority));
    case "message":
    case "modmail": {
      const { id, internal } = await reddit.modmail.start({ ...request, subreddit }, priority);
      return done({ id, internal });
    }
    case "mail-reply":
      return made(reddit.modmail.reply(request, priority));
    case "archive":
      return made(reddit.modmail.archive(request.conversationId, priority));
    case "unarchive":
      return made(reddit.modmail.unarchive(request.conversationId, priority));
  }
}
