import { hoursAgo, inTurn, type SceneMaker, SUBREDDIT } from "../stage.ts";
import { showCard, showReply } from "../terminal.ts";

const AUTHOR = "demo_blogger";

const RULES = `checks:
  - name: Self-promotion
    kind: submission
    rules:
      - name: own site
        kind: attribution
        criteria: [{ threshold: '> 30%', window: 100 }]
    actions:
      - kind: report
        content: '{{rules.ownsite.largestPercent}} of their activity links to {{rules.ownsite.domainsDelim}}'
`;

const PAST = [
  { title: "Ten ferns for dark rooms", remark: "Thanks" },
  { title: "Why your monstera droops", remark: "Agreed" },
  { title: "Repotting in winter", remark: "Good point" },
  { title: "My favourite watering can", remark: "Indeed" },
  { title: "Moss poles explained", remark: "More on my blog" },
];
const NEWS = ["Succulents, ranked", "Five pots I love", "Orchids made easy"];

export const selfPromotion: SceneMaker = ({ reddit: { site }, discord, slack }) => {
  for (const [index, { title, remark }] of PAST.entries()) {
    const [createdAt, url] = [hoursAgo(200 - index * 30), `https://leafy.example/${index}`];
    const post = site.post({ subreddit: "gardening", author: AUTHOR, title, url, createdAt });
    site.comment({ parent: post.fullname, author: AUTHOR, body: remark, createdAt });
  }

  return {
    label: "Self-promotion",
    async setUp() {
      const dialog = await (await discord.command("/rules set")).openedDialog();
      const { text } = await (await dialog.submit({ Rules: RULES })).reply();
      if (!text.includes("is saved")) throw new Error(`The demo's rules were refused: ${text}`);
    },
    start: (take) => ({
      caption: `The team has a ContextMod rule against self-promotion. u/${AUTHOR} links to their own blog yet again.`,
      item: site.post({
        subreddit: SUBREDDIT,
        author: AUTHOR,
        title: inTurn(NEWS, take),
        url: `https://leafy.example/${PAST.length + take}`,
      }),
    }),
    async playOut({ fullname }) {
      await showCard(slack, AUTHOR, "Self-promotion", "reported it");
      await showReply(discord, `/rules test ${fullname}`);
    },
  };
};
