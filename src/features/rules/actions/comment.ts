import { z } from "zod";
import { sameName } from "../../../input/names.ts";
import type { Step } from "../../../pipeline/cases/steps.ts";
import { itemLinkOf } from "../../../reddit/item-link.ts";
import { TEXT_LENGTH } from "../../../reddit/reddit.ts";
import { REDDIT_SITE } from "../../../text/reddit-site.ts";
import type { Facts } from "../facts.ts";
import { template } from "../format/template.ts";
import { oneOrMore, readAs } from "../format/values.ts";
import { defineAction, footer } from "./action.ts";

const target = readAs("self, parent or a Reddit permalink", (typed) => {
  if (typed === "self" || typed === "parent") return typed;
  const url = typed.includes("/") && URL.parse(typed, REDDIT_SITE);
  const link = url && itemLinkOf(url);
  return link && "itemId" in link ? link.itemId : undefined;
});

export const comment = defineAction(
  "comment",
  {
    content: template,
    footer: footer.optional(),
    targets: oneOrMore(target).default(["self"]),
    distinguish: z.boolean().default(false),
    sticky: z.boolean().default(false),
    lock: z.boolean().default(false),
    asModTeam: z.boolean().default(false),
  },
  async ({ content, footer, targets, lock, asModTeam, ...options }, facts, templater) => {
    const { item } = facts;
    const text = await templater.message(content, TEXT_LENGTH, footer);
    if (!text) return { unneeded: "its text is empty" };
    const parent = item.kind === "comment" ? item.postId : [];
    const parents = [...new Set(targets.flatMap((one) => ({ self: item.id, parent })[one] ?? one))];
    if (parents.length === 0) return { unneeded: "a post has no parent" };
    const answered = asModTeam ? await removedAmong(parents, facts) : parents;
    if (answered.length === 0) return { unneeded: "asModTeam answers only what is removed" };
    const distinguish = options.distinguish || asModTeam;
    const steps = answered.flatMap((itemId): Step[] => {
      // Only a comment on a post can be stickied.
      const sticky = (options.sticky || asModTeam) && itemId.startsWith("t3_");
      const marks: Step[] =
        distinguish || sticky || lock ? [{ request: { type: "mark", distinguish, sticky, lock }, itemId }] : [];
      return [{ request: { type: "comment", text }, itemId }, ...marks];
    });
    return { steps };
  },
);

async function removedAmong(ids: string[], facts: Facts): Promise<string[]> {
  const { item } = facts;
  const items = await Promise.all(ids.map((id) => (id === item.id ? item : facts.otherItem(id))));
  return items
    .filter(({ subreddit, removedBy, traits }) => sameName(subreddit, item.subreddit) && removedBy && !traits.filtered)
    .map(({ id }) => id);
}
