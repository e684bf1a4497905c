import { optional } from "../src/chat/command.ts";
import { authorReport } from "../src/features/score/author-report.ts";
import { defineCommand } from "../src/pipeline/feature.ts";
import { subredditForUser, subredditOption, userOption } from "./options.ts";

export const score = defineCommand({
  name: "score",
  description: "A user's share of removed comments, and how others react to them",
  options: { user: userOption, subreddit: optional(subredditOption) },
  async run({ user, subreddit }, context) {
    const chosen = await subredditForUser(context.store.db, user, subreddit);
    return authorReport(context, user, chosen.name);
  },
});
