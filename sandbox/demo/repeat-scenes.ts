import { hoursAgo, type Scene, SUBREDDIT, showCard, showReply } from "./stage.ts";
import { drawMessage, narrate } from "./terminal.ts";

const ADVERT = "Rare seeds at half price, this week only! https://seeds.example/sale";

export const repeatScene: Scene = ({ reddit: { site }, discord, slack }) => {
  const advertise = (subreddit: string, createdAt?: Date): string => {
    const post = site.post({
      subreddit,
      author: `demo_${subreddit}`,
      title: "Where do you buy seeds?",
      createdAt: hoursAgo(40),
    });
    return site.comment({ parent: post.fullname, author: "demo_spammer", body: ADVERT, createdAt }).fullname;
  };
  for (const [index, subreddit] of ["gardening", "succulents", "bonsai"].entries())
    advertise(subreddit, hoursAgo(9 - index * 3));

  return async () => {
    narrate("u/demo_spammer has pasted one advert into three other subreddits, and now into ours.");
    const fullname = advertise(SUBREDDIT);
    await showCard(discord, "demo_spammer", "repeats found");
    await showReply(slack, `/repeats ${fullname} remove:yes`);
  };
};

const PITCHES = [
  "I doubled my savings in one month with this trading mentor, message him today",
  "I tripled my savings in one month with this trading mentor, message him today!",
  "i doubled my savings in one month with this trading mentor... message him now",
];

export const campaignScene: Scene = ({ reddit: { site }, discord, slack }) => {
  const parent = site.post({
    subreddit: SUBREDDIT,
    author: "demo_collector",
    title: "My shelf",
    createdAt: hoursAgo(30),
  }).fullname;

  return async () => {
    narrate("Three accounts post nearly the same pitch, once each.");
    for (const [index, body] of PITCHES.entries()) site.comment({ parent, author: `demo_bot_${index + 1}`, body });
    const card = await showCard(slack, "Campaign", "3 accounts");

    narrate("A moderator clicks Remove all, is asked first, and confirms.");
    const question = await (await slack.click(card.id, "Remove all")).reply();
    drawMessage("Slack, private reply", question);
    await slack.click(question.id, "Remove 3");
    await showCard(discord, "Campaign", "0 still up");
  };
};
