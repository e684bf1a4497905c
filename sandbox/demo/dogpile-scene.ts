import { type Scene, SUBREDDIT, showCard, showReply } from "./stage.ts";
import { narrate } from "./terminal.ts";

export const dogpileScene: Scene =
  ({ reddit: { site }, discord, slack }) =>
  async () => {
    narrate("A post draws 60 comments and hardly an upvote.");
    const post = site.post({ subreddit: SUBREDDIT, author: "demo_contrarian", title: "Real plants are overrated" });
    Object.assign(post, { score: 5, upvoteRatio: 0.52 });
    for (let index = 1; index <= 60; index++)
      site.comment({ parent: post.fullname, author: `demo_reader_${index}`, body: "No." });
    const card = await showCard(slack, post.author, "Ratio");
    await showReply(discord, "/ratio");

    narrate("Modroom does nothing about that by itself. A moderator clicks Lock.");
    await slack.click(card.id, "Lock");
    await showCard(discord, post.author, "Locked by");
  };
