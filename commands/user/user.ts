import type { Card } from "../../src/chat/card.ts";
import { optional } from "../../src/chat/command.ts";
import { SCORE_BUTTON } from "../../src/features/score/index.ts";
import { authorOf, caseBehindButton } from "../../src/pipeline/cases/clicks.ts";
import { type ButtonHandler, type Context, defineCommand } from "../../src/pipeline/feature.ts";
import { subredditForUser, subredditOption, userOption } from "../options.ts";
import { buttonsFor } from "./buttons.ts";
import { lookUpPerson } from "./person.ts";
import { personCard } from "./wording.ts";

export const user = defineCommand({
  name: "user",
  description: "One person at a glance, with Modnote, Ban and Mute",
  options: { user: userOption, subreddit: optional(subredditOption) },
  run: async ({ user, subreddit }, context) =>
    glance(context, user, (await subredditForUser(context.store.db, user, subreddit)).name),
});

export const scoreButton: ButtonHandler = {
  name: SCORE_BUTTON,
  kind: "replies",
  async click(caseId, context) {
    const { item } = await caseBehindButton(context.store.db, caseId);
    return glance(context, authorOf(item), item.subreddit);
  },
};

async function glance(context: Context, name: string, subreddit: string): Promise<Card> {
  const person = await lookUpPerson(context, name, subreddit);
  return { ...personCard(person, new Date()), buttons: buttonsFor(person) };
}
