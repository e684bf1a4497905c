import { castAs, hoursAgo, inTurn, REDDIT_MODERATOR, type SceneMaker, SUBREDDIT } from "../stage.ts";
import { narrate, showCard, showReply } from "../terminal.ts";

// All under eight words, or a few takes would add up to a campaign.
const PAST = [
  { body: "Water it less and see.", removed: false },
  { body: "Only a fool keeps a fern there.", removed: true },
  { body: "Mine likes a north window.", removed: false },
  { body: "Did you even try? Pathetic.", removed: true },
  { body: "People like you should stick to plastic.", removed: true },
];
const JIBES = [
  "Still killing that plant? Give up already.",
  "Worst fern I have ever seen.",
  "Nobody cares about your dying weed.",
];

const GARDENER = "demo_gardener";
const STOLEN = "Stolen photo";

export const troll: SceneMaker = ({ reddit: { site }, discord, slack }) => {
  const parent = site.post({
    subreddit: SUBREDDIT,
    author: GARDENER,
    title: "Why are my fern's leaves turning brown?",
    body: "It stands by the radiator and I water it on Sundays.",
    createdAt: hoursAgo(30),
  }).fullname;
  const layPast = (author: string, timeOf: (index: number) => Date): void => {
    for (const [index, { body, removed }] of PAST.entries()) {
      const { fullname, createdAt } = site.comment({ parent, author, body, createdAt: timeOf(index) });
      if (removed) site.moderate(fullname, "remove", REDDIT_MODERATOR, { at: createdAt });
    }
  };
  layPast(castAs("troll", 0), (index) => hoursAgo(20 - index));
  site.account(GARDENER, { createdAt: hoursAgo(40_000), postKarma: 1840, commentKarma: 5210 });
  site.account(castAs("troll", 0), { createdAt: hoursAgo(220), postKarma: 1, commentKarma: -14 });
  site.addFlairTemplate(SUBREDDIT, "post", { text: "Help wanted" });
  const reportPhoto = (): void => {
    const photo = { title: "Here is the poor fern", url: "https://i.redd.it/fern.png" };
    site.report(site.post({ subreddit: SUBREDDIT, author: GARDENER, ...photo }).fullname, STOLEN);
  };

  return {
    label: "Troll",
    start(take) {
      const author = castAs("troll", take);
      // A running service reads only what is new, so a later troll's past is a moment old.
      if (take > 0) layPast(author, () => new Date(Date.now() - 1000));
      else reportPhoto();
      const report = take === 0 ? ", and someone reports the gardener's photo" : "";
      return {
        caption: `Three of the last five comments by u/${author} were removed. Now they comment again${report}.`,
        item: site.comment({ parent, author, body: inTurn(JIBES, take) }),
      };
    },
    async playOut(comment) {
      const { author } = comment;
      await showCard(discord, author);
      const card = await showCard(slack, author);

      narrate("A moderator clicks Remove in Slack.");
      await slack.click(card.id, "Remove");
      const decided = await showCard(discord, author, "Removed by");
      console.log(`  On Reddit it is now removed by u/${comment.removedBy}.`);
      await showReply(discord, `/score u/${author}`);

      narrate("Another moderator thinks that too harsh, and clicks Undo in Discord.");
      await discord.click(decided.id, "Undo", { user: discord.moderators[1] });
      await showCard(slack, author, "Undone by");

      narrate("A third one settles it on Reddit itself. The cards follow.");
      site.moderate(comment.fullname, "remove", REDDIT_MODERATOR);
      await showCard(slack, author, REDDIT_MODERATOR);

      narrate("The reported photo has a card too, which shows it. A moderator clicks Approve.");
      await slack.click((await showCard(slack, STOLEN, "karma")).id, "Approve");
      await showCard(discord, GARDENER, "Approved by");
    },
  };
};
