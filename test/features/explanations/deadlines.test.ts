import { describe, expect, test } from "vitest";
import { CASES_LOCK } from "../../../src/pipeline/cases/case-log.ts";
import { BOT, explainingWorld } from "../../support/explanations.ts";
import { runModroom } from "../../support/process.ts";
import { MOD, PLATFORMS } from "../../support/world.ts";

async function timedOut(...settings) {
  const { world, submit } = await explainingWorld("replyDuration 1s", ...settings);
  const flow = submit();
  const [discord, slack] = await world.cardsSay("Removed by Modroom");
  return { world, flow, cards: { discord, slack } };
}

describe("a missed deadline", () => {
  test("removes the post and makes a card, which a late explanation updates as it restores the post", async () => {
    const { world, flow, cards } = await timedOut();
    expect(cards.slack.text).toContain("No valid explanation within 1 second");
    for (const { rows } of [cards.discord, cards.slack])
      expect(rows).toEqual([
        ["Approve", "Remove", "Extend"],
        ["Dismiss", "Undo", "More"],
      ]);
    const menu = await (await world.slack.click(cards.slack.id, "More")).reply();
    expect(menu.buttons.slice(0, 2)).toEqual(["Modnote", "Score"]);
    expect(flow.post.removedBy).toBe(BOT);
    await world.discord.click(cards.discord.id, "Dismiss");
    await world.cardsSay("Dismissed by");

    flow.reply("Sorry, it is a fern");
    await flow.hears("has been [accepted]");
    await world.cardsSay("Explained late");
    expect(flow.postWrites()).toEqual(["remove", "approve"]);
    expect(flow.notes()).toEqual([
      expect.stringContaining("The post was removed"),
      expect.stringContaining("after the deadline"),
    ]);
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
  });

  test.each(["0", "1s"])("with a late window of %s answers a reply after it as too late", async (late) => {
    const { flow } = await timedOut(`lateReplyDuration ${late}`);
    await flow.reaches("expired");
    flow.reply("Sorry, it is a fern");
    await flow.hears("has run out");
    expect(flow.postWrites()).toEqual(["remove"]);
    expect(flow.conversation().archived).toBe(true);
  });

  test.each([true, false])("stays removed when a moderator also removed it (in the mod log: %s)", async (log) => {
    const { world, flow } = await timedOut();
    world.site.moderate(flow.post.fullname, "remove", MOD, { log });
    await world.settle();
    flow.reply("Sorry, it is a fern");
    await flow.hears("is not up at present");
    expect(flow.post.removedBy).toBe(MOD);
    expect(flow.postWrites()).toEqual(["remove"]);
  });

  test.each(PLATFORMS)(
    "can be extended once from %s, and then times out on a new card that Approve settles",
    async (platform) => {
      const { world, flow, cards } = await timedOut();
      const chat = world[platform];
      await world.ask("/config set explain.replyDuration 1h");
      const clicks = await Promise.all([1, 2].map(() => chat.staleClick(cards[platform], "Extend")));
      await expect
        .poll(() => clicks.flatMap(({ replies }) => replies))
        .toMatchObject([{ text: expect.stringContaining("Extended by mod_one") }]);
      await world.cardsSay("Extended by mod_one");
      await expect.poll(() => flow.messages().at(-1)).toContain("more time");

      await flow.reaches("awaiting");
      await flow.passDeadline();
      await expect.poll(() => chat.messages()[1]?.text).toContain("Removed by Modroom");
      await chat.click(chat.messages()[1].id, "Approve");
      await flow.reaches("safe");
      expect(flow.postWrites()).toEqual(["remove", "approve", "remove", "approve"]);
    },
  );

  test("takes the reply that came too late when a moderator extends", async () => {
    const { world, flow, cards } = await timedOut("lateReplyDuration 0");
    await flow.reaches("expired");
    flow.reply("Sorry, it is a fern");
    await flow.hears("has run out");
    await world.slack.click(cards.slack.id, "Extend");
    await flow.hears("has been [accepted]");
    expect(flow.postWrites()).toEqual(["remove", "approve"]);
  });

  test("is open to a late reply again when a moderator undoes their confirmation, even once unwatched", async () => {
    const { world, flow, cards } = await timedOut();
    await world.slack.click(cards.slack.id, "Remove");
    await flow.reaches("held");
    await world.card(world.slack, "Removed by mod_one");
    await world.slack.click(cards.slack.id, "Undo");
    await flow.reaches("overdue");
    await world.ask("/config unwatch Plants");
    flow.reply("Sorry, it is a fern");
    // Unwatched, its modmail is not polled. The reply is found when the late window ends.
    await world.whileLocked(CASES_LOCK, () =>
      world.rows("update explanations set state = jsonb_set(state, '{lateUntil}', $1)", [Date.now()]),
    );
    await world.rows(`update pgboss.job set start_after = now(), data = data - 'notBefore' where name = 'explanation'`);
    await flow.hears("has been [accepted]");
    expect(flow.post.removedBy).toBe(null);
  });

  test("still fires when the database releases its job early, and ends once its author is forgotten", async () => {
    const { world, asked } = await explainingWorld("replyDuration 5s");
    const flow = await asked();
    await world.rows("update pgboss.job set start_after = now() where name = 'explanation'");
    await flow.reaches("overdue");

    expect(await runModroom(["forget", flow.post.author], { DATABASE_URL: world.databaseUrl }).exited).toBe(0);
    // The flow learns of it with the next thing that happens to the post.
    world.site.moderate(flow.post.fullname, "approve", MOD);
    await world.cardsSay("Its author's name has been erased");
  });

  test("never costs a punctual author their post through downtime, and still fires for the others", async () => {
    const { world, asked } = await explainingWorld("replyDuration 1h", "lateReplyDuration 0");
    const [punctual, silent, tardy] = await Promise.all([asked(), asked(), asked()]);
    await world.stop();
    for (const flow of [punctual, silent, tardy]) await flow.passDeadline(0);
    punctual.reply("Because", { sentAt: new Date((await punctual.state()).deadline - 100) });
    const { deadline } = await tardy.state();
    await expect.poll(Date.now).toBeGreaterThan(deadline + 2500);
    tardy.reply("Because");
    // With the list out of order, only the reading at the deadline can find the reply.
    world.reddit.faults.add({ match: /^GET \/api\/mod\/conversations$/, respond: { status: 503 } });
    await world.start();

    await punctual.hears("has been [accepted]");
    await tardy.hears("has run out");
    await silent.reaches("expired");
    expect([punctual, silent, tardy].map((flow) => flow.postWrites())).toEqual([[], ["remove"], ["remove"]]);
  });

  test("waits while the conversation cannot be read, and removes nothing if it never can", async () => {
    const { world, submit } = await explainingWorld("replyDuration 1s");
    const mend = world.reddit.faults.add({
      match: /^GET \/api\/mod\/conversations\/\w+/,
      respond: { status: 503 },
      afterHandling: true,
    });
    const flow = submit();
    await expect
      .poll(
        () =>
          world.reddit.requests.filter(({ method, path }) => method === "GET" && /conversations\/\w+$/.test(path))
            .length,
      )
      .toBeGreaterThan(1);
    world.site.setBotPermissions("Plants", ["posts"]);
    mend();
    await world.cardsSay("cannot be read");
    expect(flow.postWrites()).toEqual([]);
  });

  test("makes a new card although an earlier card on the post was dismissed", async () => {
    const { world, submit } = await explainingWorld("replyDuration 1h");
    await world.ask("/config set repeats.posts.threshold 1");
    const flow = submit();
    await world.slack.click((await world.card(world.slack, "1 repeat found")).id, "Dismiss");
    await world.cardsSay("Dismissed by");
    await flow.reaches("awaiting");
    await flow.passDeadline();
    await flow.reaches("overdue");
    await world.cardsSay("No valid explanation");
    expect(world.slack.messages().map(({ text }) => text.split("\n")[1])).toEqual([
      expect.stringContaining("Dismissed"),
      expect.any(String),
    ]);
    expect(flow.postWrites()).toEqual(["remove"]);
  });
});

describe("no removal follows", () => {
  test("without a deadline, where a reply is accepted whenever it comes", async () => {
    const { submit } = await explainingWorld("replyDuration 0");
    const flow = submit();
    await flow.reaches("watching");
    expect(flow.messages()[0]).not.toContain("removed");
    flow.reply("Because");
    await flow.hears("has been [accepted]");
  });

  test("an approval, a removal of the bot's comment, a deletion or the switch being turned off", async () => {
    const { world, asked } = await explainingWorld("replyDuration 1h");
    const flows = await Promise.all([asked(), asked(), asked()]);
    const [approved, uncommented, deleted] = flows;
    world.site.moderate(approved.post.fullname, "approve", MOD);
    world.site.moderate(uncommented.comment().fullname, "remove", MOD);
    world.site.deleteThing(deleted.post.fullname);
    await Promise.all([approved.reaches("safe"), uncommented.reaches("safe"), deleted.reaches("ended")]);
    world.site.moderate(uncommented.comment().fullname, "approve", MOD);
    uncommented.reply("Because");
    await uncommented.hears("has been [accepted]");

    flows.push(await asked());
    await world.ask("/config set explain.enabled off");
    for (const flow of flows) await flow.passDeadline();
    await flows[3].reaches("safe");
    await world.drain();
    expect(flows.flatMap((flow) => flow.postWrites())).toEqual([]);
    expect(world.slack.messages()).toEqual([]);
  });

  test("for a filtered post, which is asked once approved and gets a card at its deadline", async () => {
    const { world, submit } = await explainingWorld("replyDuration 1s");
    const flow = submit();
    world.site.filter(flow.post.fullname);
    await world.settle();
    expect(world.writes()).toEqual([]);
    world.site.moderate(flow.post.fullname, "approve", MOD);
    await world.cardsSay("It stays up, because a moderator had approved it");
    expect(flow.conversations()).toHaveLength(1);
    expect(flow.postWrites()).toEqual([]);
  });

  test("for a post removed and then approved, which takes an explanation from before or after", async () => {
    const { world, asked } = await explainingWorld();
    const flows = await Promise.all([asked(), asked(), asked()]);
    const [before, after, filtered] = flows;
    for (const { post } of [before, after]) world.site.moderate(post.fullname, "remove", MOD);
    world.site.filter(filtered.post.fullname);
    for (const flow of flows) await flow.reaches("held");
    before.reply("Written while it was away");
    await before.hears("is not up at present");
    const { deadline } = await filtered.state();

    for (const { post } of flows) world.site.moderate(post.fullname, "approve", MOD);
    await after.reaches("safe");
    after.reply("Written afterwards");
    for (const flow of [before, after]) await flow.hears("has been [accepted]");
    expect(before.comment().body).toContain("Written while it was away");
    await filtered.reaches("awaiting");
    expect((await filtered.state()).deadline).toBeGreaterThan(deadline);
    expect(filtered.messages()).toHaveLength(1);
  });

  test("for a moderator's own post, whose internal conversation is read and never archived", async () => {
    const { world, asked } = await explainingWorld();
    await world.ask("/config set ignoreMods off");
    const [explained, approved] = await Promise.all([asked({ author: MOD }), asked({ author: MOD, title: "Another" })]);
    explained.reply("Because");
    await explained.reaches("watching");
    world.site.moderate(approved.post.fullname, "approve", MOD);
    await approved.reaches("safe");
    expect(explained.conversation().isInternal).toBe(true);
    expect(world.reddit.requests.filter(({ path }) => path.endsWith("/archive"))).toEqual([]);
  });
});

test("a pause costs nobody their post: answers wait for the resume, and a deadline then gives only a card", async () => {
  const { world, asked } = await explainingWorld("minLength 10", "replyDuration 1h");
  const [brief, good] = await Promise.all([asked(), asked()]);
  await world.ask("/modroom pause");
  const before = world.writes();
  brief.reply("No");
  good.reply("It is a fern from my grandmother");
  for (const flow of [brief, good]) await expect.poll(async () => (await flow.state()).tasks.length).toBeGreaterThan(0);
  await world.settle();
  expect(world.writes()).toEqual(before);

  await world.ask("/modroom resume");
  await expect.poll(() => good.comment().body).toContain("my grandmother");
  await expect.poll(() => brief.messages()).toHaveLength(2);
  for (const flow of [brief, good]) await flow.passDeadline();
  await world.cardsSay("Modroom would have removed it");
  expect([brief.postWrites(), good.postWrites()]).toEqual([[], []]);
});
