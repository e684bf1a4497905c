import { Script } from "node:vm";
import { expect, test, vi } from "vitest";
import { ADVERT, HARMLESS, NO_INVITES, setRules } from "../../support/edits.ts";
import { explainingWorld, explainingWorldWith } from "../../support/explanations.ts";

test("a post that has become excluded is left alone at the deadline and when its score fails", async () => {
  const { world, asked } = await explainingWorld(
    "replyDuration 1h",
    "flairList Meta",
    "exclusionRegex ^announcement",
    "commentMinAge 0",
    "removeWithCommentScore on",
    "reportWithCommentScore on",
  );
  const [flaired, edited, plain, votedDown] = await Promise.all([asked(), asked(), asked(), asked()]);
  votedDown.reply("Because");
  await votedDown.reaches("watching");
  // No listing brings the news: they all stay as they were.
  const empty = { status: 200, body: { kind: "Listing", data: { children: [], after: null } } };
  world.reddit.faults.add({ match: /\/(new|edited)$/, respond: empty });
  for (const { post } of [flaired, votedDown]) post.flair = { text: "Meta", css: "" };
  edited.post.body = "Announcement: a new rule";
  votedDown.comment().score = -50;
  for (const flow of [flaired, edited, plain, votedDown]) await flow.passDeadline();

  await plain.reaches("overdue");
  const others = [flaired, edited, votedDown];
  for (const flow of others)
    await expect.poll(flow.state).not.toMatchObject({ phase: expect.stringMatching(/^(awaiting|watching)$/) });
  await world.settle();
  expect([plain, ...others].map((flow) => flow.postWrites())).toEqual([["remove"], [], [], []]);
  for (const chat of world.chats) {
    expect(chat.messages()).toHaveLength(1);
    expect(await world.ask(`/explanation ${flaired.post.fullname}`, chat)).toContain("safe: its flair excludes it");
  }
});

test("a removal that had to wait is dropped if the post has become excluded meanwhile", async () => {
  const { world, submit } = await explainingWorld("replyDuration 1s", "flairList Meta");
  const mend = world.reddit.faults.add({
    match: /api\/remove/,
    respond: { status: 429, headers: { "retry-after": "1" } },
  });
  const flow = submit();
  await expect.poll(() => world.rows("select 1 from actions where attempts > 0")).toHaveLength(1);
  const empty = { status: 200, body: { kind: "Listing", data: { children: [], after: null } } };
  world.reddit.faults.add({ match: /\/(new|edited)$/, respond: empty });
  flow.post.flair = { text: "Meta", css: "" };
  mend();
  await expect.poll(() => world.rows("select 1 from actions where status = 'pending'")).toEqual([]);
  expect(flow.postWrites()).toEqual([]);
  await world.cardsSay("Left alone, because its flair excludes it");
});

test("explain.exclusionRegex keeps its flags, and does not run on the main thread", async () => {
  const { world, submit } = await explainingWorld("exclusionType body", "exclusionRegex /^\\p{Lu}eta.end$/msu");
  const scriptsRunHere = vi.spyOn(Script.prototype, "runInContext");
  const [excluded, other] = [submit({ body: "First\nMeta\nend\nLast" }), submit({ body: "Meta" })];
  await other.reaches("awaiting");
  await world.settle();
  expect.soft(await excluded.state()).toBeUndefined();

  await world.ask("/config set explain.exclusionRegex ^(\\w+\\s?)+$");
  const slow = submit({ body: "This is an ordinary sentence about a fern that I found in the woods today!" });
  await world.settle();
  for (const chat of world.chats)
    expect(await world.ask(`/explanation ${slow.post.fullname}`, chat)).toContain("took too long");
  expect(scriptsRunHere).not.toHaveBeenCalled();
});

test("a late explanation does not restore a post that a rule wants removed", async () => {
  const { world, asked } = await explainingWorldWith([], "replyDuration 1h");
  await setRules(world, [{ ...NO_INVITES, kind: "submission" }]);
  const flow = await asked({ body: HARMLESS });
  await flow.passDeadline();
  await expect.poll(flow.postWrites).toEqual(["remove"]);
  await world.settle();
  world.site.edit(flow.post.fullname, ADVERT, { votes: 5 });
  await world.cardsSay("Rules: discord");
  await world.settle();
  const reply = flow.reply("It is a fern that I grew myself from spores");
  await expect.poll(flow.state).toMatchObject({ seenReplies: [reply.id], tasks: [] });
  await world.settle();
  expect(flow.postWrites()).toEqual(["remove"]);
});
