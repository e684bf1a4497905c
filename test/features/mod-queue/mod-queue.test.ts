import { describe, expect, test } from "vitest";
import { createWorld, MOD, minutesAgo, PLATFORMS, worldWithCard } from "../../support/world.ts";

test("reported and filtered items become cards that follow what happens to them", async () => {
  const world = await createWorld();
  const { site, chats } = world;
  const [old] = world.past("regular", "......");
  site.addModNote({ subreddit: "Plants", user: "regular", operator: MOD, note: "Warned before" });
  await world.startWith();

  site.report(old.fullname, "Rude @everyone");
  for (const card of await world.cardsSay("Warned before")) {
    expect(card.text).toMatch(
      /1 report\n1 × Rude @everyone\nThe comment:\nOld 0[\s\S]*Author's score: 0.00 .*\n.*Latest mod note, by u\/reddit_mod on [\d-]+: Warned before/,
    );
    expect(card.pings).toEqual([]);
  }
  site.report(old.fullname, "Spam");
  await world.cardsSay("Mod queue: 2 reports");
  site.moderate(old.fullname, "approve", MOD);
  for (const card of await world.cardsSay(`Approved by u/${MOD}`)) expect(card.text).not.toContain("Old 0");
  await world.settle();
  for (const chat of chats) expect(chat.messages()).toHaveLength(1);

  // Nobody would see an edit to the decided card.
  site.report(old.fullname, "Still rude");
  const [again] = await world.cardsSay("Still rude");
  for (const chat of chats) expect(chat.messages()).toHaveLength(2);
  await world.discord.click(again.id, "Remove");
  await world.cardsSay("Removed by");

  const filtered = site.post({ subreddit: "Plants", author: "newcomer", title: "Held" });
  site.filter(filtered.fullname);
  const caught = world.comment("regular", "Caught by Reddit");
  site.spamFilter(caught.fullname);
  const [, held] = await world.cardsSay("filtered by AutoModerator");
  await world.cardsSay("Author's score: 0.29");
  const [spam] = await world.cardsSay("filtered by Reddit's filters");
  expect(spam.text).toContain("Author's score: 0.29 (2 of 7");
  await world.slack.click(held.id, "Approve");
  await expect.poll(world.writes).toEqual([`remove ${old.fullname}`, `approve ${filtered.fullname}`]);

  const ignored = world.comment("other", "Harmless");
  site.report(ignored.fullname, "Meh");
  await world.cardsSay("Harmless");
  site.ignoreReports(ignored.fullname);
  site.deleteThing(caught.fullname);
  await world.cardsSay("It has left the queue");
  await world.cardsSay("Deleted by its author");
  await world.settle();
  expect(await world.ask("/queue")).toContain("Nothing is waiting");
});

test("minReports holds cards back, and a dismissed card returns only for clearly more reports", async () => {
  const world = await createWorld();
  const { site, slack } = world;
  await world.startWith("queue.minReports 2");
  const comment = world.comment("someone", "Borderline");
  const reportOnce = async (cards) => {
    site.report(comment.fullname, "Rude");
    await world.settle();
    expect(slack.messages()).toHaveLength(cards);
  };
  await reportOnce(0);
  await reportOnce(1);
  await slack.click(slack.messages()[0].id, "Dismiss");
  await world.cardsSay("Dismissed by");
  await reportOnce(1);
  await reportOnce(2);

  // Filtered after a dismissal, it is hidden without anyone having chosen that.
  await slack.click(slack.messages()[1].id, "Dismiss");
  await expect.poll(() => slack.messages()[1].text).toContain("Dismissed by");
  site.filter(comment.fullname);
  await world.cardsSay("filtered by AutoModerator");

  await world.ask("/config set queue.enabled off");
  site.deleteThing(comment.fullname);
  await world.cardsSay("Deleted by its author");
  site.filter(world.comment("another").fullname);
  await world.settle();
  expect(slack.messages()).toHaveLength(3);
});

test("no card is left open: not one whose edit was late, nor one that AutoModerator settled; a lower minReports gives a summary", async () => {
  const world = await createWorld();
  const { site, slack } = world;
  await world.startWith("queue.minReports 2");
  const [twice, automod, once] = ["twice", "automod", "once"].map((author) => world.comment(author));
  for (const { fullname } of [twice, twice, automod, automod, once]) site.report(fullname, "Rude");
  await world.cardsSay("u/twice");
  await world.cardsSay("u/automod");

  const mend = slack.faults.add({ match: /chat\.update/, respond: { status: 503 } });
  site.moderate(twice.fullname, "approve", MOD);
  await world.card(world.discord, "Approved by");
  for (const _ of [1, 2]) site.report(twice.fullname, "Again");
  await world.card(world.discord, "Again");
  mend();
  await world.card(slack, "Approved by");
  world.errorsExpected = true;

  site.moderate(automod.fullname, "remove", "AutoModerator");
  await world.cardsSay("It has left the queue");
  await world.ask("/config set queue.minReports 1");
  await world.cardsSay("Already waiting in the mod queue");
  expect(await world.ask("/queue")).toMatch(/2 open[\s\S]*Mod queue: 2 reports · “A new comment”/);
});

test("a backlog gives one summary, and a new report deep in it still gets its card", async () => {
  const world = await createWorld({ subreddits: ["Plants", "Closed"] });
  const { site } = world;
  site.setBotPermissions("Closed", ["access"]);
  const deep = world.comment("quiet", "The oldest of all", { createdAt: minutesAgo(5000) });
  for (let index = 0; index < 120; index++)
    site.report(world.comment(`user_${index}`, "Old", { createdAt: minutesAgo(500 - index) }).fullname, "Rude");
  await world.startWith();
  await world.cardsSay("120");
  for (const chat of world.chats)
    expect(chat.messages().map(({ text }) => text)).toEqual([
      expect.stringContaining("Already waiting in the mod queue of r/Plants"),
    ]);
  expect(await world.ask("/queue")).toContain("120 open");

  site.report(deep.fullname, "Found it");
  await world.cardsSay("The oldest of all");
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(2);
});

describe.each(PLATFORMS)("More in %s", (platform) => {
  const choose = async (chat, card, label) => chat.click((await (await chat.click(card.id, "More")).reply()).id, label);
  const send = async (exchange, values) => (await (await (await exchange).openedDialog()).submit(values)).reply();

  test("removes with the subreddit's reason, bans and locks, naming the moderator on Reddit", async () => {
    const { world, comment, cards } = await worldWithCard();
    const { site } = world;
    const [chat, card] = [world[platform], cards[platform]];
    const who = `${chat.moderators[0].name} in ${platform === "slack" ? "Slack" : "Discord"}`;
    const reasons = Array.from({ length: 30 }, (_, index) =>
      site.addRemovalReason("Plants", `Rule ${index + 1}`, `Your {content_type} broke rule ${index + 1}.`),
    );
    const part = platform === "discord" ? " (25–30)" : "";

    expect((await send(choose(chat, card, `Remove with a reason${part}`), {})).text).toContain(
      "Choose a reason or type one",
    );
    const dialog = choose(chat, card, `Remove with a reason${part}`);
    const second = choose(chat, card, `Remove with a reason${part}`);
    await (await second).openedDialog();
    expect((await send(dialog, { Reason: "Rule 30", Message: "Be **kind**." })).text).toMatch(
      /removed it[\s\S]*commented/,
    );
    expect((await send(second, { Message: "Me too" })).text).toMatch(/already sent the author a reason[\s\S]*Me too/);
    expect(comment).toMatchObject({ removalNote: `Removed by ${who}` });
    expect(JSON.stringify(comment.removalReason)).toContain(reasons[29].title);
    expect(
      site.commentsOn(comment.post.fullname).filter(({ author }) => author === world.env.REDDIT_USERNAME),
    ).toMatchObject([{ body: "Your comment broke rule 30.\n\nBe **kind**.", distinguished: "moderator" }]);

    site.setBotPermissions("Plants", ["posts"]);
    const ban = { Length: "7 days", "Message to the user": "Cool off" };
    expect((await send(choose(chat, card, "Ban"), ban)).text).toMatch(
      /needs the "Manage Users" permission[\s\S]*Cool off/,
    );
    site.setBotPermissions("Plants", ["all"]);
    expect((await send(choose(chat, card, "Ban"), ban)).text).toContain("banned the author");
    expect((await send(choose(chat, card, "Ban"), { Length: "3 days" })).text).toContain(
      "already banned for 6 more days",
    );
    expect(site.bans("Plants")).toMatchObject([
      { user: "troll", days: 7, message: "Cool off", note: `Banned by ${who}` },
    ]);

    const question = await (await choose(chat, card, "Lock")).reply();
    expect(comment.locked).toBe(false);
    expect((await (await chat.click(question.id, "Yes, lock it")).reply()).text).toContain("locked it");
    const decided = await world.card(chat, "Locked by");
    expect(decided.text).toContain(`Removed by ${who}`);
    expect(decided.buttons).toEqual(["Undo", "Modnote", "Score", "More"]);
    await (await chat.click((await (await choose(chat, card, "Unlock")).reply()).id, "Yes, unlock it")).reply();
    expect(comment).toMatchObject({ locked: false, removedBy: world.env.REDDIT_USERNAME });
  });

  test("removes as spam after asking, and adds a reason by modmail without approving first", async () => {
    const { world, comment, cards } = await worldWithCard();
    const [chat, card] = [world[platform], cards[platform]];
    const question = await (await choose(chat, card, "Remove as spam")).reply();
    expect(world.writes()).toEqual([]);
    expect((await (await chat.click(question.id, "Yes, remove as spam")).reply()).text).toContain("removed it");
    expect((await (await chat.click(question.id, "Yes, remove as spam")).reply()).text).toContain("Already removed by");
    expect(world.reddit.requests.find(({ path }) => path.endsWith("api/remove")).params.spam).toBe("true");
    expect(comment.removalNote).toContain(`Removed as spam by ${chat.moderators[0].name}`);

    await send(choose(chat, card, "Give a reason"), { Message: "No adverts", "Tell the author": "By modmail" });
    expect(world.site.conversations).toMatchObject([{ messages: [{ body: expect.stringContaining("No adverts") }] }]);
    expect(world.writes().map((write) => write.split(" ")[0])).toEqual([
      "remove",
      "removal_reasons",
      "removal_reasons",
      "conversations",
    ]);

    const late = choose(chat, card, "Give a reason");
    await (await late).openedDialog();
    await chat.click(card.id, "Undo");
    await world.card(chat, "What the author was told has not been taken back");
    expect((await send(late, { Message: "Too late" })).text).toMatch(/no longer removed[\s\S]*Too late/);
    expect(comment.removedBy).toBeNull();
  });
});
