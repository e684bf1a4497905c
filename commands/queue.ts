import { listPage } from "../src/channel/queue-pages.ts";
import { defineCommand, optional } from "../src/chat/command.ts";
import { sameName } from "../src/input/names.ts";
import { chooseSubreddit } from "../src/subreddits/choose-subreddit.ts";
import { subredditOption } from "./options.ts";

export const queue = defineCommand({
  name: "queue",
  description: "Work through the open cards, oldest first",
  options: { subreddit: optional(subredditOption) },
  async run({ subreddit = "all" }, { store: { db } }) {
    return listPage(db, sameName(subreddit, "all") ? "" : (await chooseSubreddit(db, subreddit)).key);
  },
});
