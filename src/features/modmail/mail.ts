import type { Selectable } from "kysely";
import type { ChatModerator } from "../../chat/platform.ts";
import { InputError } from "../../input/input-error.ts";
import { SHOW_PENDING_AFTER_MS } from "../../pipeline/cases/case-log.ts";
import { isCardId, NO_RECORD } from "../../pipeline/cases/clicks.ts";
import type { ActionRequest } from "../../pipeline/cases/events.ts";
import { requestAction } from "../../pipeline/cases/request-action.ts";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import { type Db, findRows } from "../../store/db/db.ts";
import type { Store } from "../../store/store.ts";
import { MAIL_CARD } from "./settings.ts";
import type { MailCardsTable, MailConversationsTable } from "./tables.ts";
import type { Thread } from "./thread.ts";

export type MailCard = Selectable<MailCardsTable>;

/** All that is stored of a conversation. */
export interface Mail extends Selectable<MailConversationsTable> {
  /** Oldest first. */
  cards: MailCard[];
  /** What was asked for on those cards, oldest first. */
  actions: Action[];
}

/** `card` is the latest. */
export type ShownMail = Mail & { thread: Thread; card: MailCard };

export async function loadMail(db: Db, id: string): Promise<Mail | undefined> {
  const [row] = await findRows(db, "mailConversations", { id });
  if (!row) return undefined;
  const itsCards = db.selectFrom("mailCards").where("conversationId", "=", id);
  const cards = await itsCards.selectAll().orderBy("openedAt").execute();
  const itsActions = db.selectFrom("actions").where("cardId", "in", itsCards.select("id"));
  return { ...row, cards, actions: await itsActions.selectAll().orderBy("createdAt").execute() };
}

export async function loadMailOfCard(db: Db, cardId: string | null): Promise<ShownMail | undefined> {
  const [named] = cardId && isCardId(cardId) ? await findRows(db, "mailCards", { id: cardId }) : [];
  const mail = named && (await loadMail(db, named.conversationId));
  const card = mail?.cards.at(-1);
  return mail?.thread && card ? { ...mail, thread: mail.thread, card } : undefined;
}

/** A button's argument is a card's id, then `marks` of its own. That of an earlier card acts on the latest. */
export async function mailBehindButton(db: Db, argument: string): Promise<{ mail: ShownMail; marks: string[] }> {
  const [cardId = "", ...marks] = argument.split(":");
  const mail = await loadMailOfCard(db, cardId);
  if (!mail) throw new InputError(NO_RECORD);
  return { mail, marks };
}

/** It names the latest message, so that a click can be held against what has come since. */
export function buttonId(name: string, { card, thread }: Pick<ShownMail, "card" | "thread">): string {
  return `${name}:${card.id}:${thread.messages.at(-1)?.id}`;
}

export function showMail({ db, jobs }: Store, cardId: string, priority = 1, delayMs = 0): Promise<void> {
  return jobs.showCard(db, { source: MAIL_CARD, id: cardId }, { priority, delayMs });
}

/** After the writes that are under way: any message takes a conversation out of the archive. Only inside `changeCases`. */
export async function requestInTurn(
  store: Store,
  { card, subreddit, actions }: ShownMail,
  intent: { request: ActionRequest; by: ChatModerator; sentAt?: Date | null },
): Promise<string> {
  const waiting = actions.filter(({ status, request }) => status === "pending" && "conversationId" in request);
  const last = waiting.findLast(({ id }) => waiting.every(({ afterId }) => afterId !== id));
  await showMail(store, card.id, 1, SHOW_PENDING_AFTER_MS);
  return (await requestAction(store, { ...intent, subreddit, cardId: card.id, afterId: last?.id })).id;
}
