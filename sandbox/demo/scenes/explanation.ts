import type { Conversation, Post, Thing } from "../../reddit/model.ts";
import { castAs, EXPLAINED_FLAIR, inTurn, type SceneMaker, SUBREDDIT, waitFor } from "../stage.ts";
import { drawMessage, narrate, showCard, showReply } from "../terminal.ts";

const TITLES = ["Guess what happened", "Well, this is new", "No words"];

export const explanation: SceneMaker = ({ reddit: { site }, discord, slack, replySeconds }) => {
  const postMystery = (author: string, title: string): Post =>
    site.post({ subreddit: SUBREDDIT, author, title, flair: { text: EXPLAINED_FLAIR } });
  const requestFor = (post: Thing): Promise<Conversation> =>
    waitFor("the request", () => site.conversations.find(({ subject }) => subject.includes(post.fullname)));

  return {
    label: "Missing explanation",
    async setUp() {
      const settings = [`flairList ${EXPLAINED_FLAIR}`, "flairListType inclusion", `replyDuration ${replySeconds}s`];
      for (const setting of [...settings, "enabled on"]) {
        const { text } = await (await slack.command(`/config set explain.${setting}`)).reply();
        if (!text.includes("is now")) throw new Error(`The demo's setting was refused: ${text}`);
      }
    },
    start(take) {
      const author = castAs("slow", take);
      return {
        caption: `Modroom asks u/${author} by modmail to explain their post. Without an answer in ${replySeconds} seconds, it is removed.`,
        item: postMystery(author, inTurn(TITLES, take)),
      };
    },
    async playOut(slow) {
      const prompt = postMystery("demo_prompt", "Look at this one");
      const request = await requestFor(prompt);
      site.replyToModmail(request.id, { author: prompt.author, body: "It flowered for the first time in nine years." });
      narrate("Another author is asked too, and answers in time.");
      drawMessage(`Reddit, modmail to u/${prompt.author}`, {
        text: `${request.subject}\n${request.messages[0]?.body}`,
      });
      const comment = await waitFor("the explanation", () =>
        site.commentsOn(prompt.fullname).find(({ body }) => body.includes("flowered")),
      );
      drawMessage("Reddit, the pinned comment", { text: comment.body });

      narrate(`u/${slow.author} does not, and the post is removed.`);
      await showCard(discord, slow.author, "Removed by Modroom");

      narrate("A late explanation brings it back.");
      const { id } = await requestFor(slow);
      site.replyToModmail(id, { author: slow.author, body: "Sorry! My cutting has grown roots." });
      await showCard(slack, slow.author, "Explained late", "Modroom approved it");
      await showReply(discord, `/explanation ${slow.fullname}`);
    },
  };
};
