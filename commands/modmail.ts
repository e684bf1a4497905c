import { says } from "../src/chat/card.ts";
import { optional } from "../src/chat/command.ts";
import { enabledMailboxes, MAIL_CARD, MAIL_ENABLED_KEY } from "../src/features/modmail/settings.ts";
import { sameName } from "../src/input/names.ts";
import { countOpen, scopeOf } from "../src/pipeline/cards/open-cards.ts";
import { listPage } from "../src/pipeline/cards/queue-pages.ts";
import { defineCommand } from "../src/pipeline/feature.ts";
import { chooseSubreddit } from "../src/store/subreddits/watch-list.ts";
import { subredditOption } from "./options.ts";

export const modmail = defineCommand({
  name: "modmail",
  description: "The conversations that wait for an answer, oldest first",
  options: { subreddit: optional(subredditOption) },
  async run({ subreddit = "all" }, context) {
    const { db } = context.store;
    const chosen = sameName(subreddit, "all") ? undefined : await chooseSubreddit(db, subreddit);
    const scope = scopeOf(chosen?.key ?? "", MAIL_CARD);
    const isOn = (await enabledMailboxes(db, chosen && [chosen.key])).length > 0;
    if (isOn || (await countOpen(context, scope, 1)) > 0) return listPage(context, scope);
    return says(
      `Modmail is off${chosen ? ` in r/${chosen.name}` : ""}. `,
      { code: `/config set ${MAIL_ENABLED_KEY} on` },
      " brings it here, for everyone who can read the channel.",
    );
  },
});
