import { updateRows } from "../../store/db/db.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import type { Store } from "../../store/store.ts";
import { type Mail, showMail } from "./mail.ts";
import { outcomeOf } from "./outcome.ts";
import { enabledMailboxes, modmailSettings } from "./settings.ts";
import { lastFromUser, type Thread } from "./thread.ts";

/** Stores how a conversation stands, and opens, closes or redraws its card. Only inside `changeCases`. */
export async function followThread(store: Store, mail: Mail, thread: Thread): Promise<void> {
  const { db } = store;
  const { id, subredditKey } = mail;
  const now = new Date();
  const hasGrown = thread.messages.at(-1)?.id !== mail.thread?.messages.at(-1)?.id;
  const textSince = thread.subject === undefined ? null : hasGrown ? now : mail.textSince;
  await updateRows(db, "mailConversations", { id }, { thread: JSON.stringify(thread), textSince, readAt: now });
  // Earlier cards have the name in their titles, and without it no erasure could find them again.
  if (mail.thread?.user && !thread.user) for (const { id } of mail.cards.slice(0, -1)) await showMail(store, id, -1);

  const message = lastFromUser(thread);
  if (!message) return;
  const { ignoredMods } = modmailSettings.valuesIn(await loadSettings(db, mail.subreddit));
  const outcome = outcomeOf(thread, mail.actions, ignoredMods);
  const card = mail.cards.at(-1);
  if (card && (!card.closedAt || card.messageId === message.id || outcome)) {
    const closing = outcome
      ? { closedAt: card.closedAt ?? now, outcome: JSON.stringify(outcome) }
      : { closedAt: null, outcome: null };
    await updateRows(db, "mailCards", { id: card.id }, { messageId: message.id, ...closing });
    return showMail(store, card.id);
  }

  // What was dealt with before we saw it needs nobody. Otherwise the card is a new one: an edit would go unseen.
  const [mailbox] = outcome ? [] : await enabledMailboxes(db, [subredditKey]);
  if (!mailbox || message.sentAt < +mailbox.since) return;
  const opened = await db
    .insertInto("mailCards")
    .values({ conversationId: id, subredditKey, messageId: message.id, openedAt: new Date(message.sentAt) })
    .returning("id")
    .executeTakeFirstOrThrow();
  await showMail(store, opened.id, 0);
  if (card) await showMail(store, card.id, -1);
}
