import { expect } from "vitest";
import { FEATURES } from "../../src/app/features.ts";
import { createWorld } from "./world.ts";

/** These tests mostly wait for the modmail poll. */
export const HURRIED = FEATURES.map((feature) => ({
  ...feature,
  recurring: feature.recurring?.map((work) => (work.name === "modmail" ? { ...work, everyPolls: 1 } : work)),
}));

/** A running service with modmail on. */
export async function mailWorld({ settings = [], hurried = [], ...options } = {}) {
  const world = await createWorld({ features: HURRIED, hurried: ["modmail", ...hurried], ...options });
  await world.startWith("modmail.enabled on", ...settings);
  return { world, writes: (user, body, draft) => follow(world, user, startMail(world, user, body, draft)) };
}

export function startMail(world, author, body = "Hello?", draft = {}) {
  return world.site.startModmail({ subreddit: "Plants", author, subject: "A question", body, ...draft });
}

/** A conversation, as it is on Reddit and in the chats. */
export function follow(world, user, conversation) {
  const fromBot = (isInternal) =>
    conversation.messages
      .filter((one) => one.author === world.site.botName && one.isInternal === isInternal)
      .map(({ body }) => body);
  const mail = {
    conversation,
    replies: () => fromBot(false),
    notes: () => fromBot(true),
    add: (body, draft = {}) => world.site.replyToModmail(conversation.id, { author: user, body, ...draft }),
    cards: (chat, channelId = undefined) =>
      chat.messages(channelId).filter(({ links }) => links.some(({ url }) => url.endsWith(`/${conversation.id}`))),
    /** Waits until its latest card has this text in both chats. */
    async says(text) {
      for (const chat of world.chats) await expect.poll(() => mail.cards(chat).at(-1)?.text).toContain(text);
      return world.chats.map((chat) => mail.cards(chat).at(-1));
    },
    click: (chat, label, as = undefined) => chat.click(mail.cards(chat).at(-1).id, label, as),
    dialog: async (chat, as = undefined) => (await mail.click(chat, "Reply", as)).openedDialog(),
    /** Presses More, and then each of these on the reply before. */
    async more(chat, ...labels) {
      let reply = await (await mail.click(chat, "More")).reply();
      for (const label of labels) reply = await (await chat.click(reply.id, label)).reply();
      return reply;
    },
  };
  return mail;
}

export const send = async (dialog, values) => (await dialog.submit(values)).reply();

export const roundsOf = async (world) =>
  (await world.rows("select count(*)::int from pgboss.job where name = 'modmail' and state = 'completed'"))[0].count;

/** Waits for a round of the poll that began after this call, and for all that it caused. */
export async function afterARound(world) {
  await expect.poll(() => roundsOf(world)).toBeGreaterThan((await roundsOf(world)) + 1);
  await world.drain();
}
