import { randomId } from "./ids.ts";
import { type Conversation, isModerator, type ModmailMessage } from "./model.ts";
import type { Store } from "./store.ts";

export interface ConversationDraft {
  subreddit: string;
  author: string;
  subject: string;
  body: string;
  sentAt?: Date;
  /** Whom a moderator writes to. */
  to?: string;
  toSubreddit?: string;
  isAuthorHidden?: boolean;
  sortInto?: Conversation["sortedInto"];
}

export interface MessageDraft {
  author: string;
  body: string;
  sentAt?: Date;
  /** A private note among moderators. */
  isInternal?: boolean;
  isAuthorHidden?: boolean;
  /** Otherwise any message, even a private note, takes a conversation out of the archive. */
  keepArchived?: boolean;
  sortInto?: Conversation["sortedInto"];
}

/** A conversation is in exactly one of these (Devvit's `ModMailConversationState`), or internal. */
export type Folder = "new" | "inprogress" | "archived" | "appeals" | "join_requests" | "filtered" | "mod";

let arrivals = 0;

/** With nobody from outside the team on either end, it becomes an internal discussion. */
export function startConversation(store: Store, draft: ConversationDraft): Conversation {
  const subreddit = store.subreddit(draft.subreddit);
  const ends = [draft.author, draft.to ?? draft.author].map((name) => store.ensureAccount(name).name);
  const participant = ends.find((name) => !isModerator(subreddit, name)) ?? null;
  const conversation: Conversation = {
    id: randomId(7),
    subreddit: subreddit.name,
    subject: draft.subject,
    participant,
    participantSubreddit: draft.toSubreddit,
    isInternal: participant === null && draft.toSubreddit === undefined,
    archived: false,
    unreadSince: null,
    messages: [],
    archivings: [],
  };
  addMessage(store, conversation, draft);
  store.conversations.push(conversation);
  return conversation;
}

export function addMessage(store: Store, conversation: Conversation, draft: MessageDraft): ModmailMessage {
  const message: ModmailMessage = {
    id: randomId(8),
    author: store.ensureAccount(draft.author).name,
    body: draft.body,
    isInternal: conversation.isInternal || (draft.isInternal ?? false),
    isAuthorHidden: draft.isAuthorHidden ?? false,
    sentAt: draft.sentAt ?? new Date(),
    arrival: arrivals++,
  };
  if (message.isInternal && !isFromTeam(store, conversation, message)) {
    throw new Error(`u/${message.author} does not moderate r/${conversation.subreddit}, so cannot write internally`);
  }
  conversation.messages.push(message);
  conversation.sortedInto = draft.sortInto ?? conversation.sortedInto;
  if (!draft.keepArchived) conversation.archived = false;
  if (message.author !== store.bot.name) conversation.unreadSince ??= message.sentAt;
  return message;
}

export function archiveConversation(store: Store, conversation: Conversation, moderator: string): void {
  setArchived(store, conversation, moderator, true);
}

export function unarchiveConversation(store: Store, conversation: Conversation, moderator: string): void {
  setArchived(store, conversation, moderator, false);
}

/** Neither way moves a conversation in a list, which goes by its messages. */
function setArchived(store: Store, conversation: Conversation, moderator: string, archived: boolean): void {
  if (conversation.isInternal) throw new Error(`Conversation ${conversation.id} is internal, so cannot be archived`);
  if (conversation.archived === archived) return;
  conversation.archived = archived;
  conversation.archivings.push({
    undoes: !archived,
    id: randomId(8),
    moderator: store.ensureAccount(moderator).name,
    at: new Date(),
    arrival: arrivals++,
  });
}

export function folderOf(store: Store, conversation: Conversation): Folder {
  if (conversation.isInternal) return "mod";
  if (conversation.archived) return "archived";
  if (conversation.sortedInto) return conversation.sortedInto;
  const isTouched = conversation.archivings.length > 0 || latestMessage(store, conversation, "mod") !== undefined;
  return isTouched ? "inprogress" : "new";
}

/** A missing message counts as older than any other. */
export function newerFirst(a: ModmailMessage | undefined, b: ModmailMessage | undefined): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return b.sentAt.getTime() - a.sentAt.getTime() || b.arrival - a.arrival;
}

export function latestMessage(
  store: Store,
  conversation: Conversation,
  side?: "mod" | "user",
): ModmailMessage | undefined {
  return conversation.messages
    .filter((message) => !side || isFromTeam(store, conversation, message) === (side === "mod"))
    .sort(newerFirst)[0];
}

function isFromTeam(store: Store, conversation: Conversation, message: ModmailMessage): boolean {
  return isModerator(store.subreddit(conversation.subreddit), message.author);
}
