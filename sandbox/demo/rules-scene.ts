import { hoursAgo, type Scene, SUBREDDIT, showCard, showReply } from "./stage.ts";
import { drawMessage, narrate } from "./terminal.ts";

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

const ARTICLES = [
  "Ten ferns for dark rooms",
  "Why your monstera droops",
  "Repotting in winter",
  "My favourite watering can",
];

export const rulesScene: Scene = ({ reddit: { site }, discord, slack }) => {
  for (const [index, title] of ARTICLES.entries()) {
    const createdAt = hoursAgo(200 - index * 30);
    const post = site.post({
      subreddit: "gardening",
      author: AUTHOR,
      title,
      url: `https://leafy.example/${index}`,
      createdAt,
    });
    site.comment({
      parent: post.fullname,
      author: AUTHOR,
      body: ["Thanks", "Agreed", "Good point", "Indeed"][index] ?? "",
      createdAt,
    });
  }
  return async () => {
    narrate("A moderator pastes a ContextMod rule against self-promotion into /rules set.");
    const dialog = await (await discord.command("/rules set")).openedDialog();
    drawMessage("Discord, private reply", await (await dialog.submit({ Rules: RULES })).reply());

    narrate("Someone posts yet another link to their own blog.");
    const post = site.post({
      subreddit: SUBREDDIT,
      author: AUTHOR,
      title: "Succulents, ranked",
      url: "https://leafy.example/succulents",
    });
    await showCard(slack, AUTHOR, "Self-promotion", "reported it");
    await showReply(discord, `/rules test ${post.fullname}`);
  };
};
