import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { BOT, explainingWorld } from "../../support/explanations.ts";
import { MOD } from "../../support/world.ts";

const POSTS = 16;
const BEATS = 24;

const happening = fc.record({
  beat: fc.nat(BEATS - 1),
  post: fc.nat(POSTS - 1),
  what: fc.constantFrom("valid", "valid", "short", "remove", "approve", "filter"),
});

// The same promises as the machine's own property test, here through the whole service, with real restarts.
test("random replies, deadlines, moderator actions, lost answers and restarts break no promise", async () => {
  const [script] = await fc.sample(fc.array(happening, { minLength: 36, maxLength: 36 }), 1);
  const { world, submit } = await explainingWorld("replyDuration 3s", "lateReplyDuration 0", "minLength 5");
  const flows = Array.from({ length: POSTS }, () => ({ ...submit(), replies: 0 }));
  await expect.poll(() => world.site.conversations).toHaveLength(POSTS);
  // A decision between the bot's read and its write is overruled (docs/guarantees.md), so none is made there.
  const decide = ({ fullname }, what) =>
    world.whileLocked(`action:${fullname}`, () =>
      what === "filter" ? world.site.filter(fullname) : world.site.moderate(fullname, what, MOD),
    );

  for (let beat = 0; beat < BEATS; beat++) {
    if (beat % 8 === 3) await world.stop();
    if (beat % 8 === 5) await world.start();
    if (beat % 6 === 0)
      world.reddit.faults.add({
        match: /^POST \/api\/(mod|remove|approve)/,
        times: 1,
        afterHandling: true,
        drop: true,
      });
    for (const { post, what } of script.filter((event) => event.beat === beat)) {
      const flow = flows[post];
      if (what === "valid" || what === "short")
        flow.reply(what === "valid" ? "Because it is a fern" : "x".repeat(1 + (flow.replies++ % 4)));
      else await decide(flow.post, what);
      // The clock starts after the request was sent, so this reply is surely punctual. A later one may or may not be.
      if (what === "valid")
        flow.explained ??= Date.now() - flow.conversation().messages[0].sentAt < 3000 ? "punctually" : "later";
      else if (what !== "short") flow.moderated = what;
    }
    await sleep(400);
  }

  for (const flow of flows) {
    const replies = flow.conversation().messages.filter(({ author }) => author !== BOT);
    await expect.poll(flow.state).toMatchObject({ tasks: [], seenReplies: replies.map(({ id }) => id) });
    if (!flow.explained && !flow.moderated) await flow.reaches("expired");
  }
  await world.settle();
  for (const flow of flows) {
    const expected = { remove: MOD, filter: "AutoModerator", approve: null }[flow.moderated];
    const allowed = flow.moderated
      ? [expected]
      : { punctually: [null], later: [null, BOT], undefined: [BOT] }[flow.explained];
    expect(allowed, JSON.stringify(script.filter(({ post }) => flows[post] === flow))).toContain(flow.post.removedBy);
    expect([flow.conversations().length, flow.comments().length]).toEqual([1, 1]);
    expect([...new Set(flow.messages())]).toEqual(flow.messages());
  }
  expect(new Set(flows.map(({ post }) => post.removedBy)).size).toBeGreaterThan(2);
});
