import { defineCommand, optional } from "../src/chat/command.ts";
import { scoreReply } from "../src/checks/score/score-reply.ts";
import { chooseSubreddit } from "../src/subreddits/choose-subreddit.ts";
import { subredditOption, userOption } from "./options.ts";

export const score = defineCommand({
  name: "score",
  description: "The share of a user's recent comments that were removed",
  options: { user: userOption, subreddit: optional(subredditOption) },
  async run({ user, subreddit }, context) {
    const { db } = context.store;
    // With several subreddits watched, a user who is known in just one needs no more said.
    const knownIn = await db
      .selectFrom("items")
      .innerJoin("subreddits", "subreddits.key", "items.subredditKey")
      .select("key")
      .distinct()
      .where("authorKey", "=", user.toLowerCase())
      .where("watched", "=", true)
      .execute();
    const chosen = await chooseSubreddit(db, subreddit ?? (knownIn.length === 1 ? knownIn[0]?.key : undefined));
    return scoreReply(context, user, chosen.name);
  },
});
