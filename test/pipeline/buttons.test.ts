import { describe, expect, test } from "vitest";
import { hold } from "../support/hold.ts";
import { createWorld, MOD, PLATFORMS, worldWithCard } from "../support/world.ts";

describe.each(PLATFORMS)("in %s", (platform) => {
  async function setUp(options) {
    const { world, comment, cards } = await worldWithCard(options);
    const chat = world[platform];
    const click = (label, as) => chat.click(cards[platform].id, label, as);
    const clickUntil = async (label, text) => {
      await click(label);
      await world.cardsSay(text);
    };
    return { world, comment, chat, card: cards[platform], click, clickUntil };
  }

  test("every button works on a card from before a restart", async () => {
    const { world, comment, click, clickUntil } = await setUp();
    await world.stop();
    await world.start();

    expect((await (await click("Score")).reply()).text).toContain("0.50 (3 of 6");
    await clickUntil("Dismiss", "Dismissed by mod_one");
    await clickUntil("Undo", "Undone by mod_one");
    expect(world.writes()).toEqual([]);

    await clickUntil("Remove", "Removed by mod_one");
    expect(comment.removedBy).toBe("modroom_bot");
    await clickUntil("Undo", "It is visible on Reddit");
    expect(comment.removedBy).toBe(null);

    await clickUntil("Approve", "Approved by mod_one");
    await clickUntil("Undo", "Undone by mod_one");
    await world.settle();
    expect(world.writes().map((write) => write.split(" ")[0])).toEqual(["remove", "approve", "approve"]);
    expect(await world.ask("/score troll")).toContain("(3 of 6");
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
  });

  test("Modnote opens a dialog filled in from the findings, and adds one note", async () => {
    const { world, comment, click } = await setUp();
    const dialog = await (await click("Modnote")).openedDialog();
    expect(dialog.fields[0].value).toBe("User Score 0.60 (3 of 5 recent comments removed)");
    expect(dialog.fields[1].options).toHaveLength(9);
    const reply = await (await dialog.submit({ Note: "Keeps <b>at</b> it & on", Label: "Abuse warning" })).reply();
    expect(reply).toMatchObject({ private: true, text: expect.stringContaining("Note added to u/troll") });
    expect(world.site.modNotes).toMatchObject([
      { user: "troll", note: "Keeps <b>at</b> it & on", label: "ABUSE_WARNING", redditId: comment.fullname },
    ]);
    expect((await world.cardsSay("added a mod note"))[0].buttons).toContain("Remove");
  });

  test("nobody but a moderator of the configured team gets data or has an effect", async () => {
    const { world, chat, click } = await setUp();
    const before = chat.messages();
    const outsiders = [{ user: chat.stranger }, { elsewhere: true }];
    if (platform === "discord") outsiders.push({ directMessage: true });
    for (const outsider of outsiders) {
      const dialog = await (await click("Modnote")).openedDialog();
      const attempts = [() => dialog.submit({}, outsider)];
      for (const label of ["Approve", "Remove", "Modnote", "Score", "Dismiss", "More"])
        attempts.push(() => click(label, outsider));
      for (const line of ["/score troll", "/modnote troll hi", "/config set observeOnly on", "/modroom status"]) {
        attempts.push(() => chat.command(line, outsider));
      }
      for (const attempt of attempts) {
        const exchange = await attempt();
        expect(await exchange.reply()).toMatchObject({
          private: true,
          text: "Only this team's moderators can use Modroom.",
        });
        expect(exchange.dialog).toBeUndefined();
      }
    }
    await world.settle();
    expect(world.writes()).toEqual([]);
    expect(await world.rows("select key from settings")).toEqual([]);
    expect(chat.messages()).toEqual(before);
  });

  test("everything is acknowledged while Reddit takes ten seconds to answer", async () => {
    const { world, chat, click } = await setUp();
    const mend = world.reddit.faults.add({ match: /./, delayMs: 10_000 });
    const dialog = await (await click("Modnote")).openedDialog();
    const exchanges = [await click("Remove"), await chat.command("/score unknown_user"), await dialog.submit()];
    expect(exchanges).toMatchObject(Array(3).fill({ acknowledged: true, replies: [] }));
    await world.cardsSay("is removing it");
    mend();
    expect((await exchanges[2].reply()).text).toContain("Note added");
    expect((await exchanges[1].reply()).text).toContain("unavailable");
    await world.cardsSay("Removed by mod_one");
    expect(world.writes()).toHaveLength(2);
  });
});

describe("Undo", () => {
  test("takes back the bot's removal, which it then does not repeat", async () => {
    const { world, comment, cards } = await worldWithCard({ settings: ["score.remove on"] });
    await world.cardsSay("Removed by Modroom");
    await world.discord.click(cards.discord.id, "Undo");
    await world.cardsSay("It is visible on Reddit");
    await world.settle();
    expect(world.writes()).toEqual([`remove ${comment.fullname}`, `approve ${comment.fullname}`]);
  });

  test("of an approval puts back a removal that the approval had lifted", async () => {
    const { world, comment, cards } = await worldWithCard();
    world.site.moderate(comment.fullname, "remove", "AutoModerator");
    await world.cardsSay("Removed by AutoModerator");
    world.site.moderate(comment.fullname, "approve", MOD);
    await world.cardsSay("Approved by");
    await world.slack.click(cards.slack.id, "Undo");
    await world.cardsSay("It is removed on Reddit");
    expect(comment.removedBy).toBe("modroom_bot");
  });

  test.each([
    ["Remove", ["remove", "remove"]],
    ["Approve", ["remove", "approve", "remove"]],
  ])("of %s on the score's own removal leaves it removed and unconfirmed", async (label, writes) => {
    const { world, comment, cards } = await worldWithCard({ settings: ["score.remove on"] });
    await world.cardsSay("Removed by Modroom");
    await world.slack.click(cards.slack.id, label);
    await world.cardsSay("by mod_one");
    await world.slack.click(cards.slack.id, "Undo");
    expect((await world.cardsSay("It is removed on Reddit"))[0].text).toContain("Removed by Modroom");
    await world.settle();
    expect(world.writes()).toEqual(writes.map((write) => `${write} ${comment.fullname}`));
    expect(await world.ask("/score troll")).toContain("(3 of 6");
  });

  test("keeps its target when the mod log echoes an earlier action late", async () => {
    const world = await createWorld();
    world.past("troll", "x.x.x");
    await world.startWith("score.remove on");
    const comment = world.comment("troll");
    await world.cardsSay("Removed by Modroom");
    await world.settle();
    await world.stop();
    // As if the echo of the bot's removal were still to come, and a click had followed that never gets one.
    await world.rows("update verdicts set log_id = null where item_id = $1", [comment.fullname]);
    await world.rows(
      `insert into verdicts (item_id, outcome, actor, undo, at)
      select item_id, 'removed', '{"kind": "chat", "platform": "slack", "id": "U1", "name": "later"}', false, at
      from verdicts where item_id = $1`,
      [comment.fullname],
    );
    await world.start();
    await world.cardsSay("Removed by later in Slack");
  });

  test("from a card that has not refreshed cannot take back a newer decision", async () => {
    const { world, comment, cards } = await worldWithCard();
    await world.slack.click(cards.slack.id, "Dismiss");
    const [, stale] = await world.cardsSay("Dismissed by");
    world.site.moderate(comment.fullname, "remove", MOD);
    await world.cardsSay("Removed by");
    expect((await (await world.slack.staleClick(stale, "Undo")).reply()).text).toContain("nothing was undone");
    expect(comment.removedBy).toBe(MOD);
  });
});

describe("a Reddit action", () => {
  test("that is refused shows why on the card, which stays open", async () => {
    const { world, comment, cards } = await worldWithCard();
    world.site.setBotPermissions("Plants", ["access"]);
    await world.slack.click(cards.slack.id, "Remove");
    for (const card of await world.cardsSay("could not remove it")) {
      expect(card.text).toContain('needs the "Manage Posts & Comments" permission');
      expect(card.buttons).toContain("Remove");
    }
    world.site.setBotPermissions("Plants", ["all"]);
    await world.discord.click(cards.discord.id, "Remove");
    for (const card of await world.cardsSay("Removed by mod_one in Discord"))
      expect(card.text).not.toContain("could not");
    expect(comment.removedBy).toBe("modroom_bot");
  });

  test("that keeps failing is given up, with the cause on the card", async () => {
    const { world, comment, cards } = await worldWithCard();
    world.reddit.faults.add({ match: /POST \/api\/remove/, respond: { status: 500 } });
    await world.slack.click(cards.slack.id, "Remove");
    expect((await world.cardsSay("Reddit is having trouble (500)"))[0].buttons).toContain("Remove");
    expect(comment.removedBy).toBe(null);
  });

  test.each([
    ["the item", /about\/log/],
    ["the mod log", /api\/info/],
  ])("whose answer is lost is not sent again, when only %s shows that it happened", async (_, blocked) => {
    const { world, comment, cards } = await worldWithCard();
    world.reddit.faults.add({ match: blocked, respond: { status: 503 } });
    world.reddit.faults.add({ match: /POST \/api\/remove/, afterHandling: true, drop: true });
    await world.slack.click(cards.slack.id, "Remove");
    await world.cardsSay("Removed by mod_one in Slack");
    await world.drain();
    expect(world.writes()).toEqual([`remove ${comment.fullname}`]);
  });

  test("that adds a note is not repeated when Reddit makes the note but answers 500", async () => {
    const { world } = await worldWithCard();
    world.reddit.faults.add({ match: /POST \/api\/mod\/notes/, afterHandling: true, respond: { status: 500 } });
    expect(await world.ask("/modnote troll Watch this one")).toContain("Note added");
    expect(world.site.modNotes).toHaveLength(1);
  });

  test("that adds a note is not doubled by a moderator who sends it again after an unclear failure", async () => {
    const { world } = await worldWithCard();
    world.reddit.faults.add({ match: /\/api\/mod\/notes/, afterHandling: true, respond: { status: 500 } });
    expect(await world.ask("/modnote troll Watch this one")).toContain("could not be confirmed");
    world.reddit.faults.clear();
    expect(await world.ask("/modnote troll Watch this one")).toContain("Note added");
    expect(world.site.modNotes).toHaveLength(1);
  });

  test("does not reverse a moderator of whom a stale card could not tell", async () => {
    const { world, comment, cards } = await worldWithCard();
    world.reddit.faults.add({ match: /about\/log/, respond: { status: 503 } });
    await expect.poll(world.warnings).toHaveLength(1);
    await world.rows("update subreddits set log_read_at = now() - interval '1 minute'");
    world.site.moderate(comment.fullname, "remove", MOD);
    await world.slack.click(cards.slack.id, "Approve");
    await world.cardsSay(`did not approve it: ${MOD} had removed it on Reddit`);
    expect(world.writes()).toEqual([]);
  });

  test("that is being retried gives way to a moderator who decides on Reddit meanwhile", async () => {
    const { world, comment, cards } = await worldWithCard();
    const mend = world.reddit.faults.add({ match: /\/api\/remove/, respond: { status: 503 } });
    // A click is given up after four seconds, unless its second attempt is kept waiting.
    const releaseRetry = hold(world.reddit, /\/api\/info/);
    await world.slack.click(cards.slack.id, "Remove");
    await world.cardsSay("is removing it");
    world.site.moderate(comment.fullname, "approve", MOD);
    await world.cardsSay("Approved by");
    mend();
    releaseRetry();
    await world.settle();
    expect(world.writes()).toEqual([]);
  });
});
