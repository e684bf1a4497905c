import { sameName } from "../../input/names.ts";
import { words } from "../../pipeline/actions/earlier-attempt.ts";
import { type Actor, actorOnReddit, isPerson } from "../../pipeline/cases/events.ts";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import type { Conversation, MailFolder, MailMessage } from "../../reddit/modmail.ts";
import type { Period } from "../../store/restores.ts";
import { shorten } from "../../text/shorten.ts";
import { MAIL_CARD } from "./settings.ts";

// Stored as JSON, with times in epoch milliseconds. A field may be added; none may change its meaning without a migration.

export interface Message {
  id: string;
  sentAt: number;
  /** Absent for the user, and for anyone else outside the team. */
  by?: Actor;
  /** Neither the user nor on the team: an admin, say, or a moderator who has left. It waits for an answer as theirs does. */
  thirdParty?: true;
  private?: true;
  /** The reply from a chat that it is. */
  actionId?: string;
  /** Only of the latest few. */
  text?: string;
}

/** A conversation as last read. */
export interface Thread {
  /** Null once their account is deleted, or they are forgotten. */
  user: string | null;
  userDeleted?: true;
  /** Absent once erased. */
  subject?: string;
  folder: MailFolder;
  updatedAt: number;
  /** Oldest first, without the notes that Modroom writes by itself. */
  messages: Message[];
  /** Absent also while it is in the archive by no moderator's choice since the user last wrote. */
  archivedBy?: Actor;
  ban?: { permanent: boolean; until?: number };
  muted?: true;
  /** Reddit no longer has it. */
  gone?: true;
}

export type MailAction = Pick<Action, "id" | "request" | "actor" | "status" | "sentAt" | "needsId">;
export type Reply<Row = MailAction> = Row & { request: { type: "mail-reply" } };

const DELETED = "[deleted]";
const TEXTS_KEPT = 4;
const LONGEST_KEPT = 1500;

/** What a moderator wrote in a dialog, as opposed to the note that names them. */
export function isReply<Row extends MailAction>(action: Row): action is Reply<Row> {
  return action.request.type === "mail-reply" && action.needsId === null;
}

export function lastFromUser({ messages }: Pick<Thread, "messages">): Message | undefined {
  return messages.findLast(({ by }) => !by);
}

/** All of them, if there is no such message. */
export function messagesAfter({ messages }: Pick<Thread, "messages">, messageId: string | undefined): Message[] {
  return messages.slice(messages.findIndex(({ id }) => id === messageId) + 1);
}

export function userWroteAfter(thread: Pick<Thread, "messages">, messageId: string | undefined): boolean {
  return messagesAfter(thread, messageId).some(({ by }) => !by);
}

/** What the user and the team have written after `seen`. A moderator who is named knows their own messages. */
export function newsFor(moderator: Actor | undefined, thread: Thread, seen: string | undefined): Message[] {
  return messagesAfter(thread, seen).filter(({ by }) => !by || (isPerson(by) && !isSameModerator(by, moderator)));
}

export function isSameModerator(a: Actor, b: Actor | undefined): boolean {
  return a.kind === "chat" && b?.kind === "chat" && a.platform === b.platform && a.id === b.id;
}

/** Reddit shows the bot's name on all that is done from a chat. `actions`, oldest first, tell who was behind it. */
export function threadFrom(
  conversation: Conversation,
  before: Thread | null,
  actions: readonly MailAction[],
  botName: string,
  forgotten: readonly Period[] = [],
): Thread {
  const { subject, folder, updatedAt, ban, muted } = conversation;
  const known = before?.messages ?? [];
  const all = attributed(conversation.messages, known, actions, botName, forgotten);
  const usersLast = lastFromUser({ messages: all })?.id;
  const authorOf = (id: string | undefined): string | undefined =>
    conversation.messages.find((message) => message.id === id)?.author;
  // Mute, Unban and erasure go by the user, who therefore stays the same when someone else joins in.
  const name = authorOf(known.findLast(isUsersOwn)?.id) ?? authorOf(usersLast);
  const messages = all.map((message): Message => {
    return message.by || authorOf(message.id) === name ? message : { ...message, thirdParty: true };
  });
  const thread: Thread = {
    user: name === undefined || name === DELETED ? null : name,
    ...(name === DELETED && { userDeleted: true }),
    subject,
    folder,
    updatedAt: +updatedAt,
    messages: messages.map(({ text = "", ...message }, index) =>
      index >= messages.length - TEXTS_KEPT || message.id === usersLast
        ? { ...message, text: shorten(text, LONGEST_KEPT) }
        : message,
    ),
    archivedBy: archiverOf(conversation, messages, actions, botName, forgotten),
    ...(ban && { ban: { permanent: ban.permanent, until: ban.until?.getTime() } }),
    ...(muted && { muted }),
  };
  if (!before || before.subject !== undefined) return thread;
  // A mere reading must not bring back what was erased.
  const fresh = messagesAfter(thread, before.messages.at(-1)?.id);
  if (before.user === null && !fresh.some(isUsersOwn)) return { ...withoutTexts(thread), user: null };
  return fresh.length > 0 ? thread : withoutTexts(thread);
}

export function withoutTexts({ subject: _, messages, ...rest }: Thread): Thread {
  return { ...rest, messages: messages.map(({ text: _, ...message }) => message) };
}

function isUsersOwn({ by, thirdParty }: Message): boolean {
  return !by && !thirdParty;
}

function attributed(
  read: readonly MailMessage[],
  known: readonly Message[],
  actions: readonly MailAction[],
  botName: string,
  forgotten: readonly Period[],
): Message[] {
  const claimed = new Set(known.map(({ actionId }) => actionId));
  const placeOf = (messageId: string | undefined): number => read.findIndex(({ id }) => id === messageId);
  // The latest first, since a reply that failed may have been sent again.
  const sent = actions
    .filter(isReply)
    .filter(({ sentAt, status }) => sentAt && status !== "skipped")
    .reverse();

  return read.flatMap(({ id, author, text, sentAt, byModerator, private: isNote }, place): Message[] => {
    const message: Message = { id, sentAt: +sentAt, text, ...(isNote && { private: true }) };
    const earlier = known.find((other) => other.id === id);
    // Who wrote it stays as it was, also once they have left the team.
    if (earlier && earlier.by?.kind !== "check") return [{ ...earlier, text }];
    if (!sameName(author, botName))
      return [byModerator || isNote ? { ...message, by: actorOnReddit(author) } : message];
    const action = sent.find(
      ({ id, request }) => !claimed.has(id) && placeOf(request.seen) < place && words(request.text) === words(text),
    );
    // After a restore, only the note that follows it tells a reply from a chat from an auto-reply.
    const next = read[place + 1];
    const isSigned = next?.private && sameName(next.author, botName);
    const isLost = isSigned && isWithin(forgotten, sentAt);
    const by: Actor = isLost ? { kind: "reddit", name: author } : { kind: "check", name: MAIL_CARD };
    if (!action) return isNote ? [] : [{ ...message, by }];
    claimed.add(action.id);
    return [{ ...message, by: action.actor, actionId: action.id }];
  });
}

function archiverOf(
  { folder, archiving }: Conversation,
  messages: Message[],
  actions: readonly MailAction[],
  botName: string,
  forgotten: readonly Period[],
): Actor | undefined {
  if (folder !== "archived") return undefined;
  const isCurrent = archiving && +archiving.at >= (lastFromUser({ messages })?.sentAt ?? 0);
  if (isCurrent && !sameName(archiving.by, botName)) return actorOnReddit(archiving.by);
  if (isCurrent && isWithin(forgotten, archiving.at)) return { kind: "reddit", name: archiving.by };
  const own = actions.findLast(({ request, sentAt }) => sentAt && ["archive", "unarchive"].includes(request.type));
  return own?.request.type === "archive" && !userWroteAfter({ messages }, own.request.seen) ? own.actor : undefined;
}

function isWithin(periods: readonly Period[], time: Date): boolean {
  return periods.some(({ beganAt, endedAt }) => time >= beganAt && time <= endedAt);
}
