import { castAs, inTurn, type SceneMaker, SUBREDDIT } from "../stage.ts";
import { narrate, showCard, showReply } from "../terminal.ts";

const OPINIONS = ["Real plants are overrated", "Cacti are boring", "Never water anything"];
const RETORTS = ["No.", "Terrible take.", "Is this a joke?", "Wrong subreddit.", "Just no.", "Delete this.", "Wow."];

export const dogpile: SceneMaker = ({ reddit: { site }, gateway, discord, slack }) => ({
  label: "Dogpile",
  start(take) {
    const post = site.post({ subreddit: SUBREDDIT, author: castAs("contrarian", take), title: inTurn(OPINIONS, take) });
    // The connector has no upvote share, so there a pile-on must show in the score.
    Object.assign(post, gateway ? { score: 0, upvoteRatio: 0.42 } : { score: 5, upvoteRatio: 0.52 });
    for (let index = 0; index < 60; index++)
      site.comment({ parent: post.fullname, author: castAs("reader", index), body: inTurn(RETORTS, index + take) });
    return { caption: "A post draws 60 comments and hardly an upvote.", item: post };
  },
  async playOut({ author }) {
    const card = await showCard(slack, author, "pile-on");
    await showReply(discord, "/ratio");

    narrate("Modroom does nothing about that by itself. A moderator clicks Lock.");
    await slack.click(card.id, "Lock");
    await showCard(discord, author, "Locked by");
  },
});
