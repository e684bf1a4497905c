import type { Comment } from "../../reddit/model.ts";
import { castAs, hoursAgo, inTurn, type SceneMaker, SUBREDDIT } from "../stage.ts";
import { drawMessage, narrate, showCard } from "../terminal.ts";

// The same pitch again would only join the earlier card. Lists of different lengths keep making new ones.
const CLAIMS = ["I doubled my savings", "We paid off our house", "My cousin quit her job", "Dad bought a yacht"];
const MEANS = [
  "with this trading mentor",
  "thanks to one crypto robot",
  "by filling in paid surveys",
  "through a secret forex club",
  "after flipping digital land",
];
const CALLS = [
  "message him today",
  "link in bio",
  "only ten places left",
  "ask me how",
  "join before Friday",
  "first week free",
  "no experience needed",
];

export const campaign: SceneMaker = ({ reddit: { site }, discord, slack }) => {
  const parent = site.post({
    subreddit: SUBREDDIT,
    author: "demo_collector",
    title: "My shelf, three years on",
    createdAt: hoursAgo(35),
  }).fullname;

  return {
    label: "Campaign",
    start(take) {
      const [pitch, call] = [`${inTurn(CLAIMS, take)} ${inTurn(MEANS, take)}`, inTurn(CALLS, take)];
      const say = (account: number, body: string): Comment =>
        site.comment({ parent, author: castAs("shill", take * 3 + account), body });
      say(0, `${pitch}, ${call}`);
      say(1, `${pitch.toLowerCase()}... ${call}!!`);
      return {
        caption: "Three accounts post nearly the same pitch, once each.",
        item: say(2, `Wow, ${pitch}, ${call}`),
      };
    },
    async playOut() {
      const card = await showCard(slack, "Campaign", "3 accounts");

      narrate("A moderator clicks Remove all, is asked first, and confirms.");
      const question = await (await slack.click(card.id, "Remove all")).reply();
      drawMessage("Slack, private reply", question);
      await slack.click(question.id, "Remove 3");
      await showCard(discord, "Campaign", "0 still up");
    },
  };
};
