import { type Block, type Button, type Card, says } from "../../chat/card.ts";
import { InputError } from "../../input/input-error.ts";
import { describeOutcomes } from "../../pipeline/actions/await-action.ts";
import { actOnUser } from "../../pipeline/actions/on-user.ts";
import { showButton } from "../../pipeline/cards/buttons/show.ts";
import { excerptOf } from "../../pipeline/cards/excerpt.ts";
import { QUEUE_BUTTONS } from "../../pipeline/cards/queue-pages.ts";
import { surround } from "../../pipeline/cards/surroundings.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { requestVerdictFromElsewhere } from "../../pipeline/cases/request-action.ts";
import { capitalised, nameOf } from "../../pipeline/cases/wording.ts";
import type { ButtonHandler, Context } from "../../pipeline/feature.ts";
import { MUTE_DAYS } from "../../reddit/people.ts";
import { counting } from "../../text/counting.ts";
import { buttonId, mailBehindButton, type ShownMail, showMail } from "./mail.ts";
import { headingOf, messageBlocks } from "./message-blocks.ts";
import { banOnRecord, type CaseRef, type Removal, removalLine, removalsOf } from "./removals.ts";
import { replyButton } from "./reply.ts";
import { threadFrom } from "./thread.ts";

type Click = (mail: ShownMail, context: Context, marks: string[]) => Promise<Card>;

const MOST_REMOVALS = 4;
/** Both chats show this much in one message. */
const READ_LENGTH = 2800;

export const moreButton = button("mail-more", async (mail, { store: { db } }) => {
  const { card, thread } = mail;
  const removals = (await removalsOf(db, mail)).filter(({ restored }) => !restored).slice(0, MOST_REMOVALS);
  const numbered = (label: string, index: number): string => (removals.length > 1 ? `${label} ${index + 1}` : label);
  const own = (name: string, label: string): Button[] => [{ id: `${name}:${card.id}`, label }];
  const toCase = (inCase: CaseRef | undefined, label: string): Button[] =>
    inCase ? [{ id: `${QUEUE_BUTTONS.show}::${inCase.id}`, label }] : [];
  const banCase = (await banOnRecord(db, mail))?.inCase;
  return {
    ...headingOf(mail),
    body: [
      ["Restore, Mute and Unban each ask before they act."],
      ...removals.map((removal, index) => [removals.length > 1 ? `${index + 1}. ` : "", ...removalLine(removal)]),
    ],
    buttons: [
      ...removals.flatMap(({ item, inCase }, index) => [
        { id: `mail-ask-restore:${card.id}:${item.id}`, label: numbered("Restore", index) },
        ...toCase(inCase, numbered("Case", index)),
      ]),
      ...(thread.user && !thread.muted ? own("mail-ask-mute", "Mute") : []),
      ...(thread.user && thread.ban ? own("mail-ask-unban", "Unban") : []),
      ...(removals.some(({ inCase }) => inCase?.id === banCase?.id) ? [] : toCase(banCase, "Ban's case")),
      ...own("mail-read", "Read all"),
    ],
  };
});

/** Straight from Reddit, so it also shows what is no longer kept here. Nothing of it is stored. */
const readButton = button("mail-read", async (mail, { reddit }) => {
  const conversation = await reddit.modmail.read(mail.id, "interactive");
  const known = { ...mail.thread, subject: conversation.subject };
  const thread = threadFrom(conversation, known, mail.actions, await reddit.botName());
  const blocks: Block[] = [];
  let room = READ_LENGTH;
  for (const message of thread.messages.toReversed()) {
    const text = conversation.messages.find(({ id }) => id === message.id)?.text ?? "";
    if (blocks.length > 0 && text.length > room) {
      blocks.unshift(["The title leads to the earlier messages."]);
      break;
    }
    blocks.unshift(...messageBlocks(thread, { ...message, text }, READ_LENGTH));
    room -= text.length + 100;
  }
  return {
    ...headingOf({ ...mail, thread }),
    body: [[{ bold: `Subject: ${conversation.subject}` }], ...blocks],
    buttons: [{ id: buttonId(replyButton.name, { ...mail, thread }), label: "Reply" }],
  };
});

const askRestore = button("mail-ask-restore", async (mail, context, [itemId]) => {
  const { item } = await removalNamed(mail, context, itemId);
  const { blocks, withheld } = excerptOf(await surround(context.store.db, item));
  return {
    ...headingOf(mail),
    body: [
      [`Restore this ${item.kind}? That approves it on Reddit.`],
      ...blocks,
      [{ link: item.permalink, label: "See it on Reddit" }],
    ],
    buttons: [
      { id: `mail-restore:${mail.card.id}:${item.id}:${item.revision}`, label: "Yes, restore it", style: "positive" },
      ...(withheld ? [showButton(item.id)] : []),
    ],
  };
});

const restore = button("mail-restore", async (mail, context, [itemId, revision]) => {
  const { store, moderator: by } = context;
  const requested = await changeCases(store, async (store) => {
    const { item } = await removalNamed(mail, { ...context, store }, itemId);
    const request = { type: "approve", revision: Number(revision) } as const;
    await showMail(store, mail.card.id);
    return requestVerdictFromElsewhere(store, {
      request,
      by,
      subreddit: item.subreddit,
      itemId: item.id,
      cardId: mail.card.id,
    });
  });
  if (!requested) return says("A moderator is already approving or removing it.");
  const { lines, allDone } = await describeOutcomes(store.db, [requested.id]);
  return allDone ? says("✅ You restored it.") : { body: lines };
});

export const moreButtons: ButtonHandler[] = [
  moreButton,
  readButton,
  askRestore,
  restore,
  ...onUser("mute", `They cannot write to the moderators for ${counting(MUTE_DAYS, "day")}, and Reddit tells them.`),
  ...onUser("unban", "They can then post and comment again."),
];

async function removalNamed(mail: ShownMail, { store }: Context, itemId: string | undefined): Promise<Removal> {
  const removal = (await removalsOf(store.db, mail)).find(({ item }) => item.id === itemId);
  if (!removal) throw new InputError("That item is no longer removed, or has been deleted. Nothing was done.");
  if (removal.restored) throw new InputError(`Already restored by ${nameOf(removal.by)}.`);
  return removal;
}

/** A question, and the button that answers it with yes. */
function onUser(type: "mute" | "unban", effect: string): ButtonHandler[] {
  const userOf = ({ thread }: ShownMail): string => {
    if (!thread.user) throw new InputError("The user's account has been deleted, or their name erased.");
    return thread.user;
  };
  return [
    button(`mail-ask-${type}`, async (mail) => ({
      ...headingOf(mail),
      body: [[`${capitalised(type)} u/${userOf(mail)}? ${effect}`]],
      buttons: [{ id: `mail-${type}:${mail.card.id}`, label: `Yes, ${type}`, style: "danger" }],
    })),
    button(`mail-${type}`, async (mail, { store, moderator: by }) => {
      const intent = { request: { type, user: userOf(mail) }, subreddit: mail.subreddit, by, cardId: mail.card.id };
      return (await actOnUser(store, intent)).card;
    }),
  ];
}

function button(name: string, handle: Click): ButtonHandler {
  return {
    name,
    kind: "replies",
    async click(argument, context) {
      const { mail, marks } = await mailBehindButton(context.store.db, argument);
      return handle(mail, context, marks);
    },
  };
}
