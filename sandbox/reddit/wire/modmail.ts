import { type Archiving, type Conversation, isModerator, type ModmailMessage } from "../model.ts";
import { type Folder, folderOf, latestMessage, newerFirst } from "../modmail.ts";
import type { Store } from "../store.ts";
import { isoMicroseconds, markdownHtml, type UtcOffset } from "./encoding.ts";

type Fields = Record<string, unknown>;

interface View {
  store: Store;
  conversation: Conversation;
  offset: UtcOffset;
}

const STATE_NUMBERS: Record<Folder, number> = {
  new: 0,
  mod: 0,
  inprogress: 1,
  archived: 2,
  appeals: 3,
  join_requests: 4,
  filtered: 5,
};
const ARCHIVED_ACTION_TYPE = 2;
const UNARCHIVED_ACTION_TYPE = 3;

/** Not a Listing: it has no cursor, and only the latest message of each conversation. */
export function conversationListJson(store: Store, page: Conversation[]): Fields {
  const conversations: Fields = {};
  const messages: Fields = {};
  for (const conversation of page) {
    const view: View = { store, conversation, offset: "+00:00" };
    const latest = conversation.messages.toSorted(newerFirst).slice(0, 1);
    const objIds = latest.map(({ id }) => ({ id, key: "messages" }));
    conversations[conversation.id] = { ...conversationJson(view), objIds };
    for (const message of latest) messages[message.id] = messageJson(view, message);
  }
  const viewerId = `t2_${store.ensureAccount(store.bot.name).id}`;
  return { conversations, messages, viewerId, conversationIds: page.map(({ id }) => id) };
}

/** Only `objIds` gives the order of events. The keys of `messages` are deliberately not oldest first. */
export function wholeConversationJson(store: Store, conversation: Conversation): Fields {
  const view: View = { store, conversation, offset: "+0000" };
  const { messages, archivings } = conversation;
  const objIds = [
    ...messages.map(({ id, sentAt, arrival }) => ({ id, key: "messages", at: sentAt, arrival })),
    ...archivings.map(({ id, at, arrival }) => ({ id, key: "modActions", at, arrival })),
  ]
    .sort((a, b) => a.at.getTime() - b.at.getTime() || a.arrival - b.arrival)
    .map(({ id, key }) => ({ id, key }));
  return {
    conversation: { ...conversationJson(view), objIds },
    participantSubreddit: {},
    messages: Object.fromEntries(messages.toSorted(newerFirst).map((each) => [each.id, messageJson(view, each)])),
    modActions: Object.fromEntries(archivings.map((each) => [each.id, archivingJson(view, each)])),
  };
}

function conversationJson(view: View): Fields {
  const { store, conversation, offset } = view;
  const subreddit = store.subreddit(conversation.subreddit);
  const date = (time: Date | null | undefined): string | null => (time ? isoMicroseconds(time, offset) : null);
  return {
    id: conversation.id,
    subject: conversation.subject,
    owner: { displayName: subreddit.name, type: "subreddit", id: `t5_${subreddit.id}` },
    state: STATE_NUMBERS[folderOf(store, conversation)],
    conversationType: conversation.isInternal ? "internal" : "sr_user",
    isInternal: conversation.isInternal,
    isAuto: false,
    isHighlighted: false,
    isRepliable: true,
    participant: conversation.participant === null ? {} : authorJson(view, conversation.participant, false),
    participantSubreddit: {},
    authors: conversation.messages
      .toSorted(newerFirst)
      .map(({ author, isAuthorHidden }) => authorJson(view, author, isAuthorHidden)),
    legacyFirstMessageId: `l${conversation.id}`,
    numMessages: conversation.messages.length,
    lastUpdated: date(latestMessage(store, conversation)?.sentAt),
    lastUserUpdate: date(latestMessage(store, conversation, "user")?.sentAt),
    lastModUpdate: date(latestMessage(store, conversation, "mod")?.sentAt),
    lastUnread: date(conversation.unreadSince),
  };
}

function messageJson(view: View, message: ModmailMessage): Fields {
  const isMod = isModerator(view.store.subreddit(view.conversation.subreddit), message.author);
  return {
    id: message.id,
    author: authorJson(view, message.author, message.isAuthorHidden),
    participatingAs: isMod ? "moderator" : "participant_user",
    body: `<!-- SC_OFF -->${markdownHtml(message.body)}<!-- SC_ON -->`,
    bodyMarkdown: message.body,
    isInternal: message.isInternal,
    date: isoMicroseconds(message.sentAt, view.offset),
  };
}

function archivingJson(view: View, { id, moderator, at, undoes }: Archiving): Fields {
  const author = { ...identity(view, moderator), isMod: true, isHidden: false };
  const actionTypeId = undoes ? UNARCHIVED_ACTION_TYPE : ARCHIVED_ACTION_TYPE;
  return { id, actionTypeId, date: isoMicroseconds(at, view.offset), author };
}

/** Moderators see the name of a hidden author too. */
function authorJson(view: View, name: string, isHidden: boolean): Fields {
  const { store, conversation } = view;
  return {
    ...identity(view, name),
    isMod: isModerator(store.subreddit(conversation.subreddit), name),
    isOp: name === conversation.messages[0]?.author,
    isParticipant: name === conversation.participant,
    isApproved: false,
    isHidden,
  };
}

function identity({ store }: View, name: string): Fields {
  const account = store.ensureAccount(name);
  return account.state === "deleted"
    ? { id: "", name: "[deleted]", isDeleted: true, isAdmin: false }
    : { id: Number.parseInt(account.id, 36), name: account.name, isDeleted: false, isAdmin: false };
}
