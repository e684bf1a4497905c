import { context, reddit } from "@devvit/web/server";
import { z } from "zod";
import { itemId, postId, Refused, write } from "../operation.ts";
import { isPost, ownThing, thingHere } from "../things.ts";

const text = z.string().max(40_000);
const short = z.string().max(300).optional();

export const flairChoice = { text: short, cssClass: short, flairTemplateId: short };

export const ITEMS = {
  approve: write({ id: itemId }, async ({ id }) => (await thingHere(id)).approve()),
  remove: write({ id: itemId, spam: z.boolean() }, async ({ id, spam }) => (await thingHere(id)).remove(spam)),
  attachReason: write({ id: itemId, reasonId: z.string().max(100), modNote: short }, async ({ id, ...reason }) =>
    (await thingHere(id)).addRemovalNote(reason),
  ),
  report: write({ id: itemId, reason: z.string().max(100) }, async ({ id, reason }) => {
    const [error] = (await reddit.report(await thingHere(id), { reason })).json?.errors ?? [];
    if (error) throw new Error(String(error));
  }),
  setReportsIgnored: write({ id: itemId, ignored: z.boolean() }, async ({ id, ignored }) => {
    const thing = await thingHere(id);
    await (ignored ? thing.ignoreReports() : thing.unignoreReports());
  }),
  setLocked: write({ id: itemId, locked: z.boolean() }, async ({ id, locked }) => {
    const thing = await thingHere(id);
    await (locked ? thing.lock() : thing.unlock());
  }),
  flairPost: write({ postId, ...flairChoice }, async (flair) => {
    await thingHere(flair.postId);
    await reddit.setPostFlair({ ...flair, subredditName: context.subredditName });
  }),
  comment: write({ id: itemId, text }, async ({ id, text }) => {
    const parent = await thingHere(id);
    // The SDK drops Reddit's reason for refusing a comment, so the lasting ones are looked for first.
    const isDeleted = isPost(parent) ? parent.removedByCategory === "deleted" : parent.body === "[deleted]";
    if (isDeleted && parent.authorName === "[deleted]") throw new Refused("closed", "It has been deleted");
    if (isPost(parent) && parent.archived) throw new Refused("closed", "The post is archived");
    const { id: commentId, postId } = await reddit.submitComment({ id, text });
    return { commentId, postId };
  }),
  submit: write(
    {
      title: z.string().max(300),
      text: text.optional(),
      url: z.string().max(4000).optional(),
      nsfw: z.boolean().optional(),
      spoiler: z.boolean().optional(),
      flairId: short,
      flairText: short,
    },
    async ({ url, text = "", ...post }) => {
      const content = url ? { url, resubmit: true } : { text };
      return (await reddit.submitPost({ ...post, ...content, subredditName: context.subredditName })).id;
    },
  ),
  edit: write({ id: itemId, text }, async ({ id, text }) => void (await (await ownThing(id)).edit({ text }))),
  distinguish: write({ id: itemId, sticky: z.boolean() }, async ({ id, sticky }) => {
    const thing = await ownThing(id);
    await (isPost(thing) ? thing.distinguish() : thing.distinguish(sticky));
  }),
  pinPost: write({ postId }, async ({ postId }) => {
    const post = await thingHere(postId);
    if (isPost(post) && !post.stickied) await post.sticky();
  }),
  deleteOwn: write({ id: itemId }, async ({ id }) => (await ownThing(id)).delete()),
};
