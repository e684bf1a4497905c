import { describe, expect, test } from "vitest";
import { createWorld, MOD, minutesAgo, PLATFORMS } from "../support/world.ts";

const SPAM = "Check out MyCoolApp for free! http://my.link";

/** A card for a third copy, which two more have joined. The first two are elsewhere on Reddit. */
async function setUp(...settings) {
  const world = await (await createWorld()).startWith("removedBefore.enabled off", ...settings);
  for (const minutes of [9, 8]) world.comment("spammer", SPAM, { subreddit: "Other", createdAt: minutesAgo(minutes) });
  const first = world.comment("spammer", SPAM);
  await world.cardsSay("3 repeats");
  const copies = [first];
  for (const text of [SPAM, `${SPAM} Hurry`]) {
    copies.push(world.comment("spammer", text));
    await world.settle();
  }
  await world.cardsSay("2 more copies here");
  return { world, copies };
}

const removed = (copies) => copies.map(({ removedBy }) => removedBy !== null);

describe.each(PLATFORMS)("one spammer in %s", (platform) => {
  test("has one card, whose Remove all asks, removes what it listed and can be undone", async () => {
    const { world, copies } = await setUp();
    const chat = world[platform];
    const [card] = chat.messages();
    expect(card.buttons.slice(0, 4)).toEqual(["Approve", "Remove", "Remove all", "Dismiss"]);
    expect(await world.ask("/modroom status")).toContain("Open cases: 1 ");
    const question = await (await chat.click(card.id, "Remove all")).reply();
    expect(world.writes()).toEqual([]);
    expect((await (await chat.click(question.id, "Remove 3")).reply()).text).toContain("Removing 3");
    expect((await (await chat.staleClick(question, "Remove 3")).reply()).text).toContain("already been dealt with");
    await world.settle();
    expect(world.writes().sort()).toEqual(copies.map(({ fullname }) => `remove ${fullname}`).sort());
    for (const each of world.chats)
      expect(each.messages()).toMatchObject([{ text: expect.stringContaining("0 still up") }]);

    await chat.click(card.id, "Undo all");
    await world.cardsSay("2 still up");
    await world.settle();
    expect(removed(copies)).toEqual([false, false, false]);
    expect(chat.messages()).toHaveLength(1);
  });
});

describe("the copies on a card", () => {
  test("get one card of their own when only the first is removed, and none when it is approved", async () => {
    const { world, copies } = await setUp();
    world.site.moderate(copies[0].fullname, "remove", MOD);
    const next = await world.card(world.slack, "1 more copy here, 1 still up");
    await world.settle();
    expect(world.slack.messages()).toHaveLength(2);
    expect(removed(copies)).toEqual([true, false, false]);

    const question = await (await world.slack.click(next.id, "Remove all")).reply();
    await world.slack.click(next.id, "Approve");
    await world.settle();
    expect((await (await world.slack.click(question.id, "Remove 2")).reply()).text).toContain("Already approved");
    expect(world.slack.messages()).toHaveLength(2);
    expect(world.writes()).toEqual([`approve ${copies[1].fullname}`]);
  });

  test("that Modroom removed are shown again if the first is approved", async () => {
    const { world, copies } = await setUp("repeats.comments.remove on");
    expect(removed(copies)).toEqual([true, true, true]);
    expect(world.slack.messages()).toHaveLength(1);
    await world.slack.click(world.slack.messages()[0].id, "Approve");
    await expect.poll(() => world.slack.messages()[1]?.text).toContain("Removed by Modroom");
    expect(removed(copies)).toEqual([false, true, true]);
  });

  test("leave it when they are reported, or edited into something else", async () => {
    const { world, copies } = await setUp();
    const [card] = world.slack.messages();
    world.site.edit(copies[2].fullname, "Sorry, my account was hacked and I have now changed its password", {
      votes: 3,
    });
    await world.card(world.slack, "1 more copy here");
    world.site.report(copies[1].fullname, "Spam");
    await expect.poll(() => world.slack.messages()[1]?.text).toContain("Spam");
    await world.settle();
    expect(world.slack.messages()).toMatchObject([{ id: card.id, text: expect.not.stringContaining("more cop") }, {}]);
  });
});
