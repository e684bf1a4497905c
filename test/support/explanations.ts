import { expect } from "vitest";
import { READING_GRACE_MS } from "../../src/features/explanations/replies.ts";
import { CASES_LOCK } from "../../src/pipeline/cases/case-log.ts";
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
      /** Moves the deadline and its job into the past, so that a test need not finish its steps within a short one. */
      passDeadline: (agoMs = READING_GRACE_MS + 100) =>
        world.whileLocked(CASES_LOCK, async () => {
          const { phase, since, deadline } = await flow.state();
          const ms = deadline - (Date.now() - agoMs);
          const moved = { deadline: deadline - ms, since: phase === "awaiting" ? since - ms : since };
          await world.rows(
            `with flow as (update explanations set state = state || $3, wake_at = wake_at - $2::bigint * interval '1 ms'
              where post_id = $1)
            update pgboss.job set start_after = start_after - $2::bigint * interval '1 ms',
              data = data || jsonb_build_object('notBefore', (data->'notBefore')::bigint - $2::bigint)
            where name = 'explanation' and state = 'created' and data->>'postId' = $1 and data ? 'notBefore'`,
            [post.fullname, ms, moved],
          );
        }),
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
