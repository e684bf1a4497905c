import type { Thing } from "../../reddit/model.ts";
import { hoursAgo, inTurn, type SceneMaker, SUBREDDIT, waitFor } from "../stage.ts";
import { narrate, showCard, showReply } from "../terminal.ts";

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
const APPEAL = "It is a care guide, and sells nothing. Could it stay if I post my blog only once a month?";
const GLANCE_MS = 500;

export const selfPromotion: SceneMaker = ({ reddit: { site }, discord, slack }) => {
  for (const [index, { title, remark }] of PAST.entries()) {
    const [createdAt, url] = [hoursAgo(200 - index * 30), `https://leafy.example/${index}`];
    const post = site.post({ subreddit: "gardening", author: AUTHOR, title, url, createdAt });
    site.comment({ parent: post.fullname, author: AUTHOR, body: remark, createdAt });
  }

  const mayAppeal = new Set<Thing>();
  const appealIfRemoved = (): void => {
    for (const post of [...mayAppeal].filter(({ removedBy }) => removedBy)) {
      mayAppeal.delete(post);
      site.startModmail({ subreddit: SUBREDDIT, author: AUTHOR, subject: "Why was my post removed?", body: APPEAL });
    }
  };
  setInterval(appealIfRemoved, GLANCE_MS).unref();

  return {
    label: "Self-promotion",
    async setUp() {
      const dialog = await (await discord.command("/rules set")).openedDialog();
      const { text } = await (await dialog.submit({ Rules: RULES })).reply();
      if (!text.includes("is saved")) throw new Error(`The demo's rules were refused: ${text}`);
      for (const setting of ["enabled on", "answers Restored: Fair enough. Your post is back up."]) {
        const { text } = await (await slack.command(`/config set modmail.${setting}`)).reply();
        if (!text.includes("is now")) throw new Error(`The demo's setting was refused: ${text}`);
      }
    },
    start(take) {
      const url = `https://leafy.example/${PAST.length + take}`;
      const item = site.post({ subreddit: SUBREDDIT, author: AUTHOR, title: inTurn(NEWS, take), url });
      mayAppeal.add(item);
      const caption = `The team has a ContextMod rule against self-promotion. u/${AUTHOR} links to their own blog yet again, and will appeal if that is removed.`;
      return { caption, item };
    },
    async playOut({ fullname }) {
      const card = await showCard(slack, AUTHOR, "Self-promotion", "reported it");
      await showReply(discord, `/rules test ${fullname}`);

      narrate("A moderator removes the post, and its author appeals by modmail.");
      await slack.click(card.id, "Remove");
      const inSlack = await showCard(slack, APPEAL, "Post removed by");

      narrate("One moderator sends a saved answer from Slack, and another restores the post in Discord.");
      const dialog = await (await slack.click(inSlack.id, "Reply")).openedDialog();
      await (await dialog.submit({ "Saved answer": "Restored" })).reply();
      let shown = await waitFor("the answer", () =>
        discord.messages().find(({ text }) => text.includes("Answered by")),
      );
      for (const label of ["More", "Restore", "Yes, restore it"])
        shown = await (await discord.click(shown.id, label, { user: discord.moderators[1] })).reply();
      await showCard(discord, "Answered by", "Post restored by");
    },
  };
};
