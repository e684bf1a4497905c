import { expect } from "vitest";
import { createWorld } from "./world.ts";

export const BOT = "modroom_bot";

/** A running service with explanations on. Settings are given without their `explain.` prefix. */
export const explainingWorld = (...settings) => explainingWorldWith([], ...settings);

export async function explainingWorldWith(hurried, ...settings) {
  const world = await (await createWorld({ hurried: ["modmail", "explanation-scores", ...hurried] })).startWith(
    ...["enabled on", ...settings].map((setting) => `explain.${setting}`),
  );
  let posts = 0;

  /** A new post, and everything that can be seen of its flow on Reddit. */
  function submit(draft = {}) {
    const author = draft.author ?? `author_${++posts}`;
    const post = world.site.post({ subreddit: "Plants", author, title: "My fern", ...draft });
    const flow = {
      post,
      conversations: () => world.site.conversations.filter(({ subject }) => subject.includes(post.fullname)),
      conversation: () => flow.conversations()[0],
      comments: () => world.site.commentsOn(post.fullname).filter((comment) => comment.author === BOT),
      comment: () => flow.comments()[0],
      fromBot: (isInternal) =>
        (flow.conversation()?.messages ?? [])
          .filter((one) => one.author === BOT && one.isInternal === isInternal)
          .map(({ body }) => body),
      messages: () => flow.fromBot(false),
      notes: () => flow.fromBot(true),
      reply: (body, options = {}) => world.site.replyToModmail(flow.conversation().id, { author, body, ...options }),
      state: async () =>
        (await world.rows("select state from explanations where post_id = $1", [post.fullname]))[0]?.state,
      /** Waits for the phase, and for everything that the flow has to do in it. */
      reaches: (phase) => expect.poll(flow.state).toMatchObject({ phase, tasks: [] }),
      /** Waits for this text to be the latest answer, and for the flow to come to rest. */
      async hears(text) {
        await expect.poll(() => flow.messages().at(-1)).toContain(text);
        await expect.poll(flow.state).toMatchObject({ tasks: [] });
      },
      postWrites: () =>
        world
          .writes()
          .filter((write) => /^(remove|approve|report) /.test(write) && write.endsWith(post.fullname))
          .map((write) => write.split(" ")[0]),
    };
    return flow;
  }

  async function asked(draft) {
    const flow = submit(draft);
    await flow.reaches("awaiting");
    return flow;
  }

  return { world, submit, asked };
}
