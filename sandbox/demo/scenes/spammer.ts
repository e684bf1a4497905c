import { hoursAgo, type SceneMaker, SUBREDDIT } from "../stage.ts";
import { showCard, showReply } from "../terminal.ts";

const AUTHOR = "demo_spammer";
const ADVERT = "Rare seeds at half price, this week only! https://seeds.example/sale";

export const spammer: SceneMaker = ({ reddit: { site }, discord, slack }) => {
  const threadIn = (subreddit: string): string =>
    site.post({ subreddit, author: `demo_${subreddit}`, title: "Where do you buy seeds?", createdAt: hoursAgo(40) })
      .fullname;
  for (const [index, subreddit] of ["gardening", "succulents", "bonsai"].entries())
    site.comment({ parent: threadIn(subreddit), author: AUTHOR, body: ADVERT, createdAt: hoursAgo(9 - index * 3) });
  const parent = threadIn(SUBREDDIT);

  return {
    label: "Spammer",
    start: () => ({
      caption: `u/${AUTHOR} has pasted one advert into three other subreddits, and now into ours.`,
      item: site.comment({ parent, author: AUTHOR, body: ADVERT }),
    }),
    async playOut({ fullname }) {
      await showCard(discord, AUTHOR, "repeats found");
      await showReply(slack, `/repeats ${fullname} remove:yes`);
    },
  };
};
