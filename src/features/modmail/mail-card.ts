import { type Block, type Button, type Card, dotted, type Line } from "../../chat/card.ts";
import { authorLine } from "../../pipeline/cards/author-line.ts";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import { capitalised, nameOf, VERBS } from "../../pipeline/cases/wording.ts";
import type { CardSource } from "../../pipeline/feature.ts";
import { counting } from "../../text/counting.ts";
import { utcDay } from "../../text/utc.ts";
import { archiveButton, unarchiveButton } from "./archive.ts";
import { buttonId, loadMailOfCard, type ShownMail } from "./mail.ts";
import { headingOf, messageBlocks } from "./message-blocks.ts";
import { moreButton } from "./more.ts";
import type { Outcome } from "./outcome.ts";
import { banOnRecord, type CaseRef, removalLine, removalsOf } from "./removals.ts";
import { replyButton } from "./reply.ts";
import { MAIL_CARD } from "./settings.ts";
import { isReply, lastFromUser, messagesAfter, type Thread } from "./thread.ts";

// A card should fit half a phone's screen. More has the rest.
const USERS_LATEST = { length: 240, lines: 4 };
const OTHER_LENGTH = 80;
const MOST_REMOVALS = 2;

export const drawMail: CardSource["draw"] = async (db, id, _features, _platform, linkToCard) => {
  const mail = await loadMailOfCard(db, id);
  const card = mail?.cards.find((one) => one.id === id);
  if (!mail || !card) return undefined;
  const { thread, subreddit } = mail;
  const about = {
    subreddit,
    kinds: [MAIL_CARD],
    open: !card.closedAt,
    quiet: thread.folder === "filtered",
    confidential: true,
  };
  const frame = { ...headingOf(mail), tone: card.closedAt ? "neutral" : "attention", about } as const;
  if (card !== mail.card)
    return { ...frame, body: [outcomeLine(card.outcome ?? {}), ["They wrote again, and that has a newer card."]] };

  const caseLink = async (inCase: CaseRef | undefined): Promise<Line> => {
    const link = inCase && (await linkToCard?.(inCase.cardId));
    return link ? [" · ", { link, label: "case" }] : [];
  };
  const removals = (await removalsOf(db, mail)).filter(({ restored }) => restored || !card.outcome);
  const beside: Line[] = [];
  for (const removal of removals.slice(0, MOST_REMOVALS))
    beside.push([...removalLine(removal), ...(await caseLink(removal.inCase))]);
  if (removals.length > MOST_REMOVALS) beside.push(["Further removals are under More."]);
  const ban = await banOnRecord(db, mail);
  if (thread.ban) {
    const term = thread.ban.until ? ` until ${utcDay(new Date(thread.ban.until))}` : " for a time";
    const by = ban ? ` by ${nameOf(ban.by)}` : "";
    beside.push([`⛔ Banned${thread.ban.permanent ? " permanently" : term}${by}`, ...(await caseLink(ban?.inCase))]);
  }
  if (card.outcome || thread.subject === undefined) return { ...frame, ...contentOf(mail, beside) };
  beside.push(...(await authorLine(db, subreddit, thread.user)));
  return { ...frame, ...contentOf(mail, beside), context: { subreddit, author: thread.user } };
};

/** The subject comes first while it waits: that is all that a notification shows of the body. */
function contentOf(mail: ShownMail, beside: Line[]): Pick<Card, "body" | "buttons"> {
  const { thread, card } = mail;
  const subject = thread.subject?.trim() || (thread.subject === undefined ? "The subject is no longer kept here" : "…");
  const button = ({ name }: { name: string }, label: string): Button => ({ id: buttonId(name, mail), label });
  const body: Block[] = card.outcome
    ? [outcomeLine(card.outcome), [`Subject: ${subject}`], ...answerBlocks(thread)]
    : [[{ bold: `Subject: ${subject}` }], ...latestBlocks(thread)];
  const buttons = [
    button(replyButton, "Reply"),
    thread.archivedBy ? button(unarchiveButton, "Undo") : button(archiveButton, "Archive"),
    button(moreButton, "More"),
  ];
  return { body: [...body, ...actionLines(mail), ...beside, ...userLines(mail)], buttons: thread.gone ? [] : buttons };
}

function outcomeLine({ answeredBy, archivedBy, gone }: Outcome): Line {
  const parts = [
    answeredBy && `✅ Answered by ${nameOf(answeredBy)}`,
    archivedBy && `🗄️ Archived by ${nameOf(archivedBy)}`,
    gone && "Reddit no longer has this conversation",
  ];
  return dotted(parts.flatMap((bold) => (bold ? { bold } : [])));
}

/** The user's latest message, with the one before it and the last one after it. */
function latestBlocks(thread: Thread): Block[] {
  const latest = lastFromUser(thread);
  if (!latest) return [];
  const before = thread.messages[thread.messages.indexOf(latest) - 1];
  const [earlier = [], later = []] = [before, messagesAfter(thread, latest.id).at(-1)].map((message) =>
    message?.text === undefined ? [] : messageBlocks(thread, message, OTHER_LENGTH, 1),
  );
  // Without this, a moderator would answer and not know of the story's beginning, or of a colleague's note.
  const leftOut = thread.messages.length - 1 - [earlier, later].filter(({ length }) => length > 0).length;
  return [
    ...(leftOut > 0 ? [[`More → Read all has ${counting(leftOut, "other message")}.`]] : []),
    ...earlier,
    ...messageBlocks(thread, latest, USERS_LATEST.length, USERS_LATEST.lines),
    // `/modmail` gives a card's last quote as the user's words.
    ...(later.length > 0 ? [onOneLine(later)] : []),
  ];
}

function onOneLine(blocks: Block[]): Line {
  return blocks.flatMap((block) => ("quote" in block ? [` “${block.quote}”`] : Array.isArray(block) ? block : []));
}

function answerBlocks(thread: Thread): Block[] {
  const last = thread.messages.at(-1);
  return last?.text === undefined ? [] : messageBlocks(thread, last, OTHER_LENGTH, 1);
}

/** What is under way, and what went wrong unless it has been tried again since. */
function actionLines({ actions, card }: ShownMail): Line[] {
  const own = actions.filter(({ cardId }) => cardId === card.id);
  return own.flatMap((action, index): Line[] => {
    const { request, status, actor, reason, needsId } = action;
    const who = nameOf(actor);
    if (needsId) return status === "failed" ? [[`⚠️ The note that names ${who} could not be added. ${reason}.`]] : [];
    const verb = verbOf(action);
    if (status === "pending") return [[`⏳ ${who} is ${verb.ongoing}…`]];
    if (own.slice(index + 1).some((later) => verbOf(later).plain === verb.plain && !later.needsId)) return [];
    if (status === "failed") return [[`⚠️ ${who} could not ${verb.plain}. ${reason?.replace(/\.$/, "")}.`]];
    // Of the others, the moderator is told in private. So they are of a reply, but not after a restart or a long wait.
    const unseen = status === "skipped" && (request.type === "archive" || isReply(action));
    return unseen && !card.outcome ? [[`${who} did not ${verb.plain}: ${reason}.`]] : [];
  });
}

function verbOf({ request }: Action): { plain: string; ongoing: string } {
  if (request.type === "approve") return { plain: "restore the item", ongoing: "restoring the item" };
  if (request.type === "mail-reply" && request.private) return { plain: "add a note", ongoing: "adding a note" };
  return VERBS[request.type];
}

function userLines({ thread, actions }: ShownMail): Line[] {
  const doneBy = (type: "mute" | "unban"): string => {
    const action = actions.findLast(({ request, status }) => request.type === type && status === "done");
    return action ? ` by ${nameOf(action.actor)}` : "";
  };
  const facts = [
    thread.userDeleted && "their account has been deleted",
    !thread.ban && doneBy("unban") && `unbanned${doneBy("unban")}`,
    thread.muted && `muted${doneBy("mute")}`,
  ];
  return [dotted(facts.flatMap((fact) => (fact ? capitalised(fact) : [])))];
}
