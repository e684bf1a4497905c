import { describe, expect, test } from "vitest";
import { createWorld, MOD, minutesAgo, PLATFORMS, worldWithCard } from "../support/world.ts";

const OPEN = ["Approve", "Remove", "Dismiss", "Modnote", "Score", "More"];

describe("a card", () => {
  test("shortens a 40,000-character body under a 300-character title", async () => {
    const world = await createWorld();
    world.past("troll", "x.x.x");
    const post = world.site.post({
      subreddit: "Plants",
      author: "op",
      title: "*_".repeat(150),
      createdAt: minutesAgo(5),
    });
    await world.start();
    const comment = world.site.comment({ parent: post.fullname, author: "troll", body: "<&>*`_~|".repeat(5000) });
    await world.settle();
    for (const chat of world.chats) {
      const [card, ...others] = chat.messages();
      expect(others).toEqual([]);
      expect(card.text).toContain(`${"<&>*`_~|".repeat(24)}<&>*\`_~…`);
      expect(card.text.length).toBeLessThan(1000);
      expect(card.links[0].url).toBe(`https://www.reddit.com${comment.permalink}`);
      expect(card.buttons).toEqual(OPEN.with(3, "Show"));
    }
  });

  test("shows names and markup as typed, pings nobody and masks no link", async () => {
    const body = "@everyone <!channel> [safe](https://example.com) <https://example.com|safe> **bold** &amp; <@U1>";
    const { cards } = await worldWithCard({ author: "_a_b_", body });
    for (const card of Object.values(cards)) {
      expect(card.text).toContain("comment by u/_a_b_");
      expect(card.text).toContain(body);
      expect(card.pings).toEqual([]);
      expect(new Set(card.links.map(({ url }) => new URL(url).host))).toEqual(new Set(["www.reddit.com"]));
    }
  });

  test("takes one of two simultaneous clicks, and tells the other moderator who decided", async () => {
    const { world, cards } = await worldWithCard();
    const exchanges = await Promise.all([
      world.discord.click(cards.discord.id, "Approve"),
      world.slack.click(cards.slack.id, "Remove", { user: world.slack.moderators[1] }),
    ]);
    await expect.poll(() => exchanges.flatMap(({ replies }) => replies)).toHaveLength(1);
    await world.settle();
    expect(world.writes()).toHaveLength(1);
    const winner = world.writes()[0].startsWith("approve") ? "mod_one in Discord" : "mod_two in Slack";
    expect(exchanges.flatMap(({ replies }) => replies)).toEqual([
      expect.objectContaining({ private: true, text: expect.stringContaining(winner) }),
    ]);
    await world.cardsSay(`by ${winner}`);
  });

  test("says who handled the item on Reddit and how, and refuses a stale click", async () => {
    const { world, comment, cards } = await worldWithCard();
    world.site.moderate(comment.fullname, "remove", "AutoModerator");
    expect((await world.cardsSay("Removed by AutoModerator"))[0].buttons).toEqual(OPEN);
    world.site.moderate(comment.fullname, "approve", MOD);
    await world.cardsSay(`Approved by u/${MOD} on Reddit`);
    const late = await world.slack.staleClick(cards.slack, "Remove");
    expect((await late.reply()).text).toContain(`Already approved by u/${MOD}`);
    expect(world.writes()).toEqual([]);
  });

  test("stays deleted when someone deletes it, with no loop and no repeated action", async () => {
    const { world, comment, cards } = await worldWithCard();
    const editsIn = (chat) =>
      chat.requests.filter(({ method, path }) => method === "PATCH" || path.endsWith("chat.update")).length;
    await world.drain();
    // The author's line takes one, or none in a chat that was slow enough to post the card with it.
    const before = world.chats.map(editsIn);
    for (const edits of before) expect(edits).toBeLessThanOrEqual(1);
    for (const platform of PLATFORMS) world[platform].deleteMessage(cards[platform].id);
    await world.slack.staleClick(cards.slack, "Remove");
    await expect.poll(world.writes).toHaveLength(1);
    await world.settle();
    world.site.moderate(comment.fullname, "approve", MOD);
    await world.settle();
    expect(world.writes()).toEqual([`remove ${comment.fullname}`]);
    for (const chat of world.chats) expect(chat.messages()).toEqual([]);
    // Only the one that finds the card gone.
    expect(world.chats.map(editsIn)).toEqual(before.map((edits) => edits + 1));
  });

  test("is posted once when the chat takes it but the answer is lost", async () => {
    const world = await createWorld();
    world.errorsExpected = true;
    world.past("troll", "x.x.x");
    await world.start();
    world.discord.onChange(() => world.discord.forgetNonces());
    const lost = { afterHandling: true, respond: { status: 502 }, times: 1 };
    world.discord.faults.add({ match: /POST .*\/channels\/\d+\/messages/, ...lost });
    world.slack.faults.add({ match: /chat\.postMessage/, ...lost });
    const comment = world.comment("troll");
    await world.settle();
    world.site.moderate(comment.fullname, "remove", MOD);
    await world.cardsSay("Removed by");
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
  });

  test.each(PLATFORMS)(
    "reaches the other chat while %s is down from the start, and that one later",
    async (platform) => {
      const world = await createWorld();
      world.errorsExpected = true;
      world.past("troll", "x.x.x");
      const mend = world[platform].faults.add({ match: /./, respond: { status: 503 } });
      await world.start();
      world.comment("troll");
      await world.card(world.chats.find((chat) => chat.platform !== platform));
      mend();
      const card = await world.card(world[platform]);
      await expect.poll(() => world.logs).toContainEqual(expect.objectContaining({ msg: "Connected", platform }));
      await world[platform].click(card.id, "Dismiss");
      await world.cardsSay("Dismissed by");
    },
  );

  test("waits while the bot is shut out of the channel, which the status then says", async () => {
    const { world, comment } = await worldWithCard();
    world.errorsExpected = true;
    const body = { ok: false, error: "channel_not_found" };
    const mend = world.slack.faults.add({ match: /chat\.update/, respond: { status: 200, body } });
    world.site.moderate(comment.fullname, "remove", MOD);
    await expect
      .poll(() => world.ask("/modroom status"))
      .toMatch(/Slack connected, ⚠️ cards waiting: 1 .*channel_not_found/);
    mend();
    await world.cardsSay("Removed by");
    await expect.poll(() => world.ask("/modroom status")).not.toContain("⚠️");
  });

  test("takes clicks although Discord refuses the commands", async () => {
    const world = await createWorld();
    world.past("troll", "x.x.x");
    world.discord.faults.add({
      match: /^PUT /,
      respond: { status: 403, body: { code: 50001, message: "Missing Access" } },
    });
    await world.start();
    world.comment("troll");
    await world.discord.click((await world.card(world.discord)).id, "Dismiss");
    await world.cardsSay("Dismissed by");
  });

  test("takes clicks again after both chats drop their connections", async () => {
    const { world, cards } = await worldWithCard();
    for (const chat of world.chats) chat.dropConnections();
    await expect.poll(() => world.chats.map((chat) => chat.connected())).toEqual([true, true]);
    await world.slack.click(cards.slack.id, "Dismiss");
    const [dismissed] = await world.cardsSay("Dismissed by");
    await world.discord.click(dismissed.id, "Undo");
    await world.cardsSay("Undone by");
  });
});
