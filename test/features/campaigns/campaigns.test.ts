import { describe, expect, test } from "vitest";
import { createWorld, MOD, minutesAgo, PLATFORMS } from "../../support/world.ts";

const PITCH = "I doubled my savings in a month thanks to this one trading mentor, message him today";

async function setUp(...settings) {
  const world = await (await createWorld({ subreddits: ["Plants", "Cacti"] })).startWith(...settings);
  const copies = [
    world.comment("bot_1", PITCH),
    world.comment("bot_2", PITCH.replace("doubled", "tripled"), { subreddit: "Cacti" }),
    world.comment("bot_3", `> Nice fern\n\n${PITCH.toUpperCase()}!!`),
  ];
  await world.settle();
  return { world, copies };
}

describe.each(PLATFORMS)("a campaign in %s", (platform) => {
  test("is one card that grows, whose Remove all lists, asks, removes only what it listed, and can be undone", async () => {
    const { world, copies } = await setUp();
    const chat = world[platform];
    const card = await world.card(chat, "Campaign: the same text from 3 accounts");
    expect(card.buttons).toEqual(["Remove all", "Dismiss"]);
    world.site.moderate(copies[0].fullname, "approve", MOD);
    copies.push(world.comment("bot_4", PITCH));
    await world.cardsSay("from 4 accounts");
    // A poll can bring the new copy and leave the approval to the next.
    await world.settle();
    expect(world.writes()).toEqual([]);

    const question = await (await chat.click(card.id, "Remove all")).reply();
    expect(question).toMatchObject({
      private: true,
      buttons: ["Remove 3", ...[1, 6, 24].map((hours) => `And new ones for ${hours} h`)],
    });
    const listed = copies.slice(1);
    expect(question.links.map(({ url }) => new URL(url).pathname).sort()).toEqual(
      listed.map(({ permalink }) => permalink).sort(),
    );
    world.comment("bot_5", PITCH);
    await world.settle();
    expect(world.writes()).toEqual([]);

    expect((await (await chat.click(question.id, "Remove 3")).reply()).text).toContain("Removing 3");
    expect((await (await chat.staleClick(question, "Remove 3")).reply()).text).toContain("already been dealt with");
    await world.settle();
    expect(world.writes().sort()).toEqual(listed.map(({ fullname }) => `remove ${fullname}`).sort());
    for (const shown of await world.cardsSay("5 copies"))
      expect(shown.text).toMatch(/Removed by mod_one in \w+ \(3\)\n.*2 still up/);

    const again = await (await chat.click(card.id, "Remove all")).reply();
    await chat.click(again.id, "Remove 1");
    await world.cardsSay("1 still up · latest copy");
    await chat.click(card.id, "Undo");
    expect((await world.cardsSay("2 still up"))[0].buttons).toContain("Remove all");
    await chat.click(card.id, "Undo");
    await world.cardsSay("5 still up");
    await world.settle();
    expect(listed.map(({ removedBy }) => removedBy)).toEqual([null, null, null]);
    for (const each of world.chats) expect(each.messages()).toHaveLength(1);
  });
});

describe("a campaign", () => {
  test("takes enough accounts, enough words of their own, and the window", async () => {
    const world = await (await createWorld()).startWith("repeats.campaign.window 1h", "repeats.comments.enabled off");
    await world.rows("update subreddits set watched_since = now() - interval '1 day'");
    await world.settle();
    for (const author of ["one", "one", "two", MOD]) world.comment(author, PITCH);
    world.comment("long_ago", PITCH, { createdAt: minutesAgo(90) });
    for (const author of ["a_1", "b_2", "c_3"]) {
      world.comment(author, "Happy cake day to you my friend");
      world.comment(author, `> ${PITCH}\n\nWhat a scam`);
    }
    await world.settle();
    expect(world.slack.messages()).toEqual([]);
    world.comment("three", PITCH);
    await world.cardsSay("from 3 accounts");
  });

  test("never acts by itself, and stays dismissed as it grows", async () => {
    const { world } = await setUp("repeats.comments.remove on subreddit:all");
    const card = await world.card(world.slack);
    expect(await world.ask("/modroom status")).toContain("Open cases: 1 ");
    const question = await (await world.slack.click(card.id, "Remove all")).reply();
    await world.discord.click(world.discord.messages()[0].id, "Dismiss");
    for (const { text } of await world.cardsSay("Dismissed by mod_one in Discord"))
      expect(text).toMatch(/^Campaign.*\n.*Dismissed.*\n3 copies.*latest copy(\nModroom \w+)?$/);
    expect((await (await world.slack.click(question.id, "Remove 3")).reply()).text).toContain("Already dismissed");
    world.comment("bot_4", PITCH);
    expect((await world.cardsSay("from 4 accounts"))[1].buttons).toEqual(["Undo"]);
    await world.slack.click(card.id, "Undo");
    await expect.poll(() => world.slack.messages()[0].text).not.toContain("Dismissed");
    await world.settle();
    expect(world.slack.messages()).toMatchObject([{ buttons: ["Remove all", "Dismiss"] }]);
    expect(world.writes()).toEqual([]);
  });

  test("shows failed removals on its own card, which stays open", async () => {
    const { world } = await setUp("queue.enabled off subreddit:all");
    for (const subreddit of ["Plants", "Cacti"]) world.site.setBotPermissions(subreddit, []);
    const question = await (await world.slack.click((await world.card(world.slack)).id, "Remove all")).reply();
    await (await world.slack.click(question.id, "Remove 3")).reply();
    await world.settle();
    expect(world.slack.messages()).toMatchObject([
      { text: expect.stringMatching(/could not remove it.*in r\/Plants \(2\)/), buttons: ["Remove all", "Dismiss"] },
    ]);
  });

  test("that the filters caught whole gets a card only when a copy gets through", async () => {
    const world = await (await createWorld()).startWith("queue.enabled off");
    for (const author of ["bot_1", "bot_2", "bot_3"]) world.site.spamFilter(world.comment(author, PITCH).fullname);
    await world.settle();
    expect(world.slack.messages()).toEqual([]);
    world.comment("bot_4", PITCH);
    await world.cardsSay("1 still up");
  });
});

describe("a campaign's new copies after Remove all", () => {
  async function removeAll(label, ...settings) {
    const { world, copies } = await setUp(...settings);
    const card = await world.card(world.slack);
    const question = await (await world.slack.click(card.id, "Remove all")).reply();
    const { text: answer } = await (await world.slack.click(question.id, label)).reply();
    await world.settle();
    return { world, card, copies, answer };
  }

  test("get one new card", async () => {
    const { world } = await removeAll("Remove 3");
    for (const author of ["bot_4", "bot_5"]) {
      world.comment(author, PITCH);
      await world.settle();
    }
    for (const chat of world.chats)
      expect(chat.messages()).toMatchObject([
        { buttons: ["Undo"] },
        {
          text: expect.stringContaining("Campaign is back: the same text from 2 accounts"),
          buttons: ["Remove all", "Dismiss"],
        },
      ]);
    expect(world.writes()).toHaveLength(3);
  });

  test("are removed for the time that was chosen, if they have the same words, until that is undone", async () => {
    const { world, card, copies, answer } = await removeAll("And new ones for 6 h");
    expect(answer).toContain("are removed for 6 hours");
    copies.push(world.comment("bot_4", PITCH));
    expect((await world.cardsSay("Removed by Modroom (1)"))[0].text).toContain(
      "mod_one in Slack has new copies removed until",
    );
    expect(world.slack.messages()).toMatchObject([{ buttons: ["Stop removing", "Undo"] }]);
    const warning = world.comment(
      "warner",
      `Beware of anyone who writes the following, for it is a well-known swindle: ${PITCH}`,
    );
    await world.cardsSay("Campaign is back");
    copies.push(world.comment("bot_5", PITCH));
    await world.cardsSay("Removed by Modroom (2)");
    expect(warning.removedBy).toBe(null);

    await world.slack.click(card.id, "Undo");
    await world.settle();
    copies.push(world.comment("bot_6", PITCH));
    await world.settle();
    expect(copies.filter(({ removedBy }) => removedBy)).toEqual([]);
  });

  test("get a card when their removal is held back, or the time is over", async () => {
    const { world } = await removeAll("And new ones for 1 h");
    await world.ask("/modroom pause");
    for (const author of ["bot_4", "bot_5"]) world.comment(author, PITCH);
    await world.cardsSay("Campaign is back: the same text from 2 accounts");
    await world.ask("/modroom resume");
    await world.rows("update campaigns set removes_until = removes_until - interval '1 hour'");
    world.comment("bot_6", PITCH);
    await world.cardsSay("Campaign is back: the same text from 3 accounts");
    await world.settle();
    expect(world.writes()).toHaveLength(3);
    expect(world.slack.messages().filter(({ text }) => text.includes("Campaign"))).toHaveLength(2);
  });
});
