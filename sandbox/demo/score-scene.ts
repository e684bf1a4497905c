import { hoursAgo, REDDIT_MODERATOR, type Scene, SUBREDDIT, showCard, showReply } from "./stage.ts";
import { narrate } from "./terminal.ts";

const AUTHOR = "demo_troll";

const PAST = [
  { body: "Water it less and see what happens.", removed: false },
  { body: "Only a fool would keep a fern there.", removed: true },
  { body: "Mine does fine in a north window.", removed: false },
  { body: "Did you even try before asking? Pathetic.", removed: true },
  { body: "People like you should stick to plastic.", removed: true },
];

export const scoreScene: Scene = ({ reddit: { site }, discord, slack }) => {
  const title = "Why are my fern's leaves turning brown?";
  const parent = site.post({ subreddit: SUBREDDIT, author: "demo_gardener", title, createdAt: hoursAgo(30) }).fullname;
  for (const [index, { body, removed }] of PAST.entries()) {
    const createdAt = hoursAgo(20 - index);
    const { fullname } = site.comment({ parent, author: AUTHOR, body, createdAt });
    if (removed) site.moderate(fullname, "remove", REDDIT_MODERATOR, { at: createdAt });
  }

  return async () => {
    narrate(`Three of the last five comments by u/${AUTHOR} were removed. Now they comment again.`);
    const comment = site.comment({ parent, author: AUTHOR, body: "Still killing that plant? Give up already." });
    await showCard(discord, AUTHOR);
    const card = await showCard(slack, AUTHOR);

    narrate("A moderator clicks Remove in Slack.");
    await slack.click(card.id, "Remove");
    const decided = await showCard(discord, AUTHOR, "Removed by");
    console.log(`  On Reddit it is now removed by u/${comment.removedBy}.`);
    await showReply(discord, `/score u/${AUTHOR}`);

    narrate("Another moderator thinks that too harsh, and clicks Undo in Discord.");
    await discord.click(decided.id, "Undo", { user: discord.moderators[1] });
    await showCard(slack, AUTHOR, "Undone by");

    narrate("A third one settles it on Reddit itself. The cards follow.");
    site.moderate(comment.fullname, "remove", REDDIT_MODERATOR);
    await showCard(slack, AUTHOR, REDDIT_MODERATOR);
  };
};
