import { type Block, type Card, DIALOG_LIMITS, type DialogField, says } from "../../chat/card.ts";
import type { ChatModerator } from "../../chat/platform.ts";
import { InputError } from "../../input/input-error.ts";
import { attempt } from "../../input/values.ts";
import { awaitAction } from "../../pipeline/actions/await-action.ts";
import { keepingDraft } from "../../pipeline/cards/buttons/keep-draft.ts";
import { authorLabel } from "../../pipeline/cards/excerpt.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { nameOf } from "../../pipeline/cases/wording.ts";
import type { ButtonHandler, Context } from "../../pipeline/feature.ts";
import { listingLagOf, USUAL_PACE } from "../../pipeline/pace.ts";
import { TEXT_LENGTH } from "../../reddit/reddit.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import type { Db, Store } from "../../store/store.ts";
import { escapeLine } from "../../text/reddit-markdown.ts";
import { shorten } from "../../text/shorten.ts";
import { type Draft, loadDraft, saveDraft } from "./drafts.ts";
import { buttonId, mailBehindButton, requestInTurn, type ShownMail } from "./mail.ts";
import { headingOf, messageBlocks, writerOf } from "./message-blocks.ts";
import { parseAnswers, type SavedAnswer } from "./saved-answers.ts";
import { MOVED_ON } from "./sending.ts";
import { modmailSettings } from "./settings.ts";
import { requestSignature } from "./signature.ts";
import { isReply, isSameModerator, lastFromUser, newsFor, userWroteAfter } from "./thread.ts";

/** No answer's name has a colon. */
const OWN_WORDS = ":none";
const DOUBT_MS = listingLagOf(USUAL_PACE);
const FAILED_INSIDE =
  "That failed inside Modroom, and its log has the cause. Send the same words again: they will go out only once.";
const INTRO_LENGTH = 600;
const NEWS = { count: 3, length: 600 };

export const replyButton: ButtonHandler = {
  name: "mail-reply",
  kind: "asks",
  async open(argument, { store: { db }, moderator }) {
    const { mail } = await mailBehindButton(db, argument);
    const { thread, subreddit } = mail;
    const [answers, draft] = [await savedAnswers(db, mail), await loadDraft(db, mail.id, moderator)];
    const latest = lastFromUser(thread);
    const choices = [
      { value: OWN_WORDS, label: "Only my own words" },
      ...answers.map(({ name }) => ({ value: name, label: name })),
    ];
    const chosen = answers.find(({ name }) => name === draft?.answer)?.name ?? OWN_WORDS;
    const saved: DialogField[] =
      answers.length > 0 ? [{ kind: "choice", name: "answer", label: "Saved answer", value: chosen, choices }] : [];
    return {
      title: `Reply to ${authorLabel(thread.user)}`,
      submitLabel: "Send",
      intro: latest?.text && `${writerOf(thread, latest)}: ${shorten(latest.text, INTRO_LENGTH)}`,
      fields: [
        ...saved,
        {
          kind: "text",
          name: "message",
          label: "Message",
          value: draft?.message ?? "",
          maxLength: DIALOG_LIMITS[moderator.platform].characters,
          ...(saved.length > 0 && { optional: true, hint: "Sent after the saved answer, if you chose one." }),
        },
        {
          kind: "choice",
          name: "as",
          label: "Send as",
          value: draft?.private ? "note" : "subreddit",
          choices: [
            { value: "subreddit", label: `r/${subreddit}` },
            { value: "note", label: "Private note" },
          ],
        },
      ],
    };
  },
  submit(argument, { answer, message = "", as }, context) {
    const draft = { answer: answer === OWN_WORDS ? undefined : answer, message, private: as === "note" };
    return keepingDraft(message, () =>
      submit(argument, draft, context).catch((err: unknown) => {
        if (err instanceof InputError) throw err;
        // With the database down, this reply is the only place left for the draft.
        context.log.error({ err }, "A modmail reply failed");
        return { card: says(FAILED_INSIDE), allDone: false };
      }),
    );
  },
};

async function savedAnswers(db: Db, { subreddit }: ShownMail): Promise<SavedAnswer[]> {
  return parseAnswers(modmailSettings.valuesIn(await loadSettings(db, subreddit)).answers);
}

async function submit(
  argument: string,
  draft: Draft,
  { store, moderator }: Context,
): Promise<{ card: Card; allDone: boolean }> {
  const queued = await changeCases(store, (store) => queueReply(store, argument, draft, moderator));
  const action = "id" in queued ? await awaitAction(store.db, queued.id) : undefined;
  const { mail, marks } = await mailBehindButton(store.db, argument);
  if (action?.status === "done") {
    const sent = draft.private ? "Your private note is in the conversation" : `Sent as r/${mail.subreddit}`;
    return { card: says(`✅ ${sent}.`), allDone: true };
  }
  if (action?.status === "pending")
    return { card: says("⏳ Reddit is slow. It is queued, and the card will show how it ends."), allDone: false };

  const news = newsFor(action?.sentAt ? undefined : moderator, mail.thread, marks[0]).slice(-NEWS.count);
  const cause =
    "cause" in queued
      ? `Nothing was sent. ${queued.cause}`
      : action?.status === "failed"
        ? `⚠️ Could not send it. ${action.reason?.replace(/\.$/, "")}.${draft.private ? "" : likelyCause(action.reason)}`
        : `Nothing was sent: ${action?.reason}${action?.reason === MOVED_ON ? " since you opened it" : ""}.`;
  const body: Block[] = [[cause], ...news.flatMap((message) => messageBlocks(mail.thread, message, NEWS.length))];
  const buttons = [{ id: buttonId(replyButton.name, mail), label: "Edit draft" }];
  return { card: { ...headingOf(mail), tone: "attention", body, buttons }, allDone: false };
}

/** The connector passes on a refusal's status without its reason. */
function likelyCause(reason: string | null): string {
  return reason?.includes("(400)") ? " Most likely the user is suspended, or takes no messages." : "";
}

/** The same words from the same moderator, with nothing from the user in between, are one reply. */
async function queueReply(
  store: Store,
  argument: string,
  draft: Draft,
  by: ChatModerator,
): Promise<{ id: string } | { cause: string }> {
  const { mail, marks } = await mailBehindButton(store.db, argument);
  const { thread, subreddit, card } = mail;
  const [seen] = marks;
  const answers = await savedAnswers(store.db, mail);
  const text = attempt(() => replyText(draft, answers, mail, by));
  const replies = mail.actions.filter(isReply);
  const twin = replies.findLast(
    ({ actor, request, status }) =>
      status !== "skipped" &&
      isSameModerator(actor, by) &&
      request.text === text &&
      (request.seen === seen || !userWroteAfter(thread, request.seen)),
  );
  if (twin && twin.status !== "failed") return twin;

  await saveDraft(store.db, mail.id, by, draft);
  if (text instanceof InputError) return { cause: text.message };
  const rival = replies.find(({ status, actor }) => status === "pending" && !isSameModerator(actor, by));
  if (rival) return { cause: `${nameOf(rival.actor)} is writing in this conversation right now.` };
  const to = thread.user ?? undefined;
  const request = { type: "mail-reply", conversationId: mail.id, text, private: draft.private, seen, to } as const;
  // Whoever wrote it, a reply that has just failed may yet appear. The outbox then waits for it, and looks.
  const inDoubt = replies.findLast(
    ({ status, sentAt }) => status === "failed" && Date.now() - +(sentAt ?? 0) < DOUBT_MS,
  );
  const id = await requestInTurn(store, mail, { request, by, sentAt: (inDoubt ?? twin)?.sentAt });
  await saveDraft(store.db, mail.id, by, { ...draft, replyId: id });
  await requestSignature(store, { id, request, actor: by, subreddit, cardId: card.id });
  return { id };
}

function replyText(draft: Draft, answers: SavedAnswer[], { thread, subreddit }: ShownMail, by: ChatModerator): string {
  const saved = answers.find(({ name }) => name === draft.answer);
  if (draft.answer && !saved) throw new InputError("That saved answer no longer exists.");
  const filled = saved?.text.replace(/\{(author|subreddit)\}/g, (_, name) =>
    escapeLine(name === "author" ? (thread.user ?? "there") : subreddit),
  );
  const parts = [filled, draft.message.trim()].filter(Boolean);
  if (parts.length === 0) throw new InputError("Type a message, or choose a saved answer.");
  const text = [...parts, ...(draft.private ? [escapeLine(`Note by ${nameOf(by)}`)] : [])].join("\n\n");
  if (text.length > TEXT_LENGTH)
    throw new InputError(`It is too long: ${text.length} characters, and Reddit takes ${TEXT_LENGTH}.`);
  return text;
}
