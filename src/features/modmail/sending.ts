import type { ActionResult } from "../../pipeline/cases/events.ts";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import type { Services } from "../../pipeline/feature.ts";
import { updateRows } from "../../store/db/db.ts";
import type { Store } from "../../store/store.ts";
import { discardDraft } from "./drafts.ts";
import { followThread } from "./following.ts";
import { loadMailOfCard } from "./mail.ts";
import { readingQueue, readThread } from "./reading.ts";
import { isReply, newsFor, userWroteAfter } from "./thread.ts";

export const USER_DELETED = "the user has deleted their account";
export const MOVED_ON = "the conversation has moved on";

/** The poll may be seconds behind, so the conversation is read once more, just before the write. */
export async function objectionToSending(services: Services, action: Action): Promise<string | undefined> {
  const { request, actor } = action;
  if (!(request.type === "archive" || (request.type === "mail-reply" && isReply(action)))) return undefined;
  const thread = await readThread(services, request.conversationId, "interactive");
  if (!thread) return undefined;
  if (request.type !== "mail-reply")
    return userWroteAfter(thread, request.seen) ? "the user has written again" : undefined;
  if (thread.messages.some(({ actionId }) => actionId === action.id)) return "it has been sent already";
  if (thread.userDeleted && !request.private) return USER_DELETED;
  // After a doubt, a moderator's own message may be the one that they were told had failed.
  return newsFor(action.sentAt ? undefined : actor, thread, request.seen).length > 0 ? MOVED_ON : undefined;
}

/** The card shows the result at once. The reading that follows brings Reddit's own account of it. */
export async function followAction(store: Store, action: Action, { status }: ActionResult): Promise<void> {
  const { db, jobs } = store;
  const { request, actor, sentAt } = action;
  const mail = await loadMailOfCard(db, action.cardId);
  if (!mail) return;
  const thread = { ...mail.thread };
  if (status === "done" && (request.type === "archive" || request.type === "unarchive")) {
    const archived = request.type === "archive";
    thread.archivedBy = archived && !userWroteAfter(thread, request.seen) ? actor : undefined;
    thread.folder = archived ? "archived" : "open";
    await updateRows(db, "mailConversations", { id: mail.id }, { listedIn: null });
  }
  if (status === "done" && isReply(action)) await discardDraft(db, mail.id, action.id);
  await followThread(store, mail, thread);
  // A reply is read back together with the note that follows it.
  const isFollowed = status === "done" && mail.actions.some(({ needsId }) => needsId === action.id);
  if (!isFollowed && !action.itemId && (status !== "skipped" || sentAt || !("conversationId" in request)))
    await jobs.enqueue(db, readingQueue, { conversationId: mail.id }, { priority: 1 });
}
