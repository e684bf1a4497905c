import { castAs, hoursAgo, type SceneMaker, SUBREDDIT } from "../stage.ts";
import { showCard, showReply } from "../terminal.ts";

const ADVERT = "Rare seeds at half price, this week only! https://seeds.example/sale";

export const spammer: SceneMaker = ({ reddit: { site }, discord, slack }) => {
  const threadIn = (subreddit: string): string =>
    site.post({ subreddit, author: `demo_${subreddit}`, title: "Where do you buy seeds?", createdAt: hoursAgo(40) })
      .fullname;
  const parent = threadIn(SUBREDDIT);

  return {
    label: "Spammer",
    // Another account each time, since one author's further copies join their card.
    start(take) {
      const author = castAs("spammer", take);
      for (const [index, subreddit] of ["gardening", "succulents", "bonsai"].entries())
        site.comment({ parent: threadIn(subreddit), author, body: ADVERT, createdAt: hoursAgo(9 - index * 3) });
      return {
        caption: `u/${author} has pasted one advert into three other subreddits, and now into ours.`,
        item: site.comment({ parent, author, body: ADVERT }),
      };
    },
    async playOut({ fullname }) {
      await showCard(discord, castAs("spammer", 0), "repeats found");
      await showReply(slack, `/repeats ${fullname} remove:yes`);
    },
  };
};
