import type { Conversation, Post } from "../reddit/model.ts";
import { type Scene, SUBREDDIT, showCard, showReply, waitFor } from "./stage.ts";
import { drawMessage, narrate } from "./terminal.ts";

export const explanationScene: Scene = ({ reddit: { site }, discord, slack }) => {
  const requestFor = (post: Post): Promise<Conversation> =>
    waitFor("the request", () => site.conversations.find(({ subject }) => subject.includes(post.fullname)));

  return async () => {
    narrate("The team asks every author to explain their post. For the demo they get 6 seconds.");
    await showReply(slack, "/config set explain.replyDuration 6s");
    await showReply(slack, "/config set explain.enabled on");
    const prompt = site.post({ subreddit: SUBREDDIT, author: "demo_prompt", title: "Look at this one" });
    const slow = site.post({ subreddit: SUBREDDIT, author: "demo_slow", title: "Guess what happened" });
    const request = await requestFor(prompt);
    drawMessage(`Reddit, modmail to u/${prompt.author}`, {
      text: `${request.subject}\n${request.messages[0]?.body}`,
      buttons: [],
    });

    narrate("One author answers in time.");
    site.replyToModmail(request.id, { author: prompt.author, body: "It flowered for the first time in nine years." });
    const comment = await waitFor("the explanation", () =>
      site.commentsOn(prompt.fullname).find(({ body }) => body.includes("flowered")),
    );
    drawMessage("Reddit, the pinned comment", { text: comment.body, buttons: [] });

    narrate("The other does not, and the post is removed.");
    await showCard(discord, slow.author, "Removed by Modroom");

    narrate("A late explanation brings it back.");
    site.replyToModmail((await requestFor(slow)).id, {
      author: slow.author,
      body: "Sorry! My cutting has grown roots.",
    });
    await showCard(slack, slow.author, "Explained late", "Modroom approved it");
    await showReply(discord, `/explanation ${slow.fullname}`);
    await (await slack.command("/config reset explain.enabled")).reply();
  };
};
