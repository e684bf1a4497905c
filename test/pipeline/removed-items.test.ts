import { expect, test } from "vitest";
import { createWorld, MOD, minutesAgo, PLATFORMS, worldWithCard } from "../support/world.ts";

const SPAM = "Check out MyCoolApp for free, the best app that there is";

test("what an app holds in the mod queue gets one card with its reports, whichever of log and queue comes first", async () => {
  const world = await (await createWorld()).startWith();
  const { site } = world;
  const by = "bot-filter";
  const first = world.comment("one", "Logged at once");
  site.report(first.fullname, "Looks like a bot");
  site.filter(first.fullname, { by });
  const second = site.post({ subreddit: "Plants", author: "two", title: "Logged late" });
  site.filter(second.fullname, { by, log: false });
  for (const card of await world.cardsSay("filtered by bot-filter, 1 report"))
    expect(card.text).toContain("like a bot");
  await world.cardsSay("Logged late");
  site.logEntry({ subreddit: "Plants", action: "removelink", moderator: by, targetFullname: second.fullname });
  await world.settle();
  expect(await world.ask("/queue")).toContain("2 open");
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(2);

  await world.slack.click((await world.card(world.slack, "Logged at once")).id, "Approve");
  await expect.poll(world.writes).toEqual([`approve ${first.fullname}`]);
  site.moderate(second.fullname, "remove", by);
  await expect.poll(() => world.ask("/queue")).toContain("Nothing is waiting");
});

test("a removed comment that is then deleted is erased, and a removed one in another subreddit is not taken for deleted", async () => {
  const world = await (await createWorld({ hurried: ["erasure"] })).startWith();
  const comment = world.comment("someone", "Regrettable words");
  world.site.filter(comment.fullname);
  await world.cardsSay("Regrettable words");
  world.site.deleteThing(comment.fullname);
  for (const card of await world.cardsSay("Deleted by its author")) expect(card.text).not.toContain("Regrettable");
  const stored = () => world.rows("select deleted, body from items where id = $1", [comment.fullname]);
  await expect.poll(stored).toEqual([{ deleted: true, body: "" }]);

  const elsewhere = world.comment("other", SPAM, { subreddit: "Elsewhere" });
  world.site.moderate(elsewhere.fullname, "remove", "their_mod");
  expect(await world.ask(`/repeats ${elsewhere.fullname}`)).not.toContain("deleted by its author");
});

test("Reddit's notices in place of a text are no text: no repeat and no campaign", async () => {
  const world = await (await createWorld()).startWith("repeats.posts.remove on", "repeats.comments.remove on");
  const notices = [
    "[ Removed by Reddit on account of violating the [content policy](/help/contentpolicy). ]",
    "[ Removed by reddit in response to a copyright notice. ]",
  ];
  for (const [index, body] of notices.entries()) {
    for (const copy of [1, 2, 3]) {
      world.comment(`account_${index}_${copy}`, body);
      world.comment(`commenter_${index}`, body);
      world.site.post({ subreddit: "Plants", author: `poster_${index}`, title: "[ Removed by Reddit ]", body });
    }
  }
  // An advert cannot pass for a notice.
  for (const _ of [1, 2, 3]) world.comment("sly", "[ Removed by Reddit, but you find it at pills.example/buy ]");
  await world.cardsSay("u/sly");
  await world.settle();
  expect(world.writes()).toHaveLength(1);
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
});

test.each(PLATFORMS)("in %s, what Reddit's admins removed can be neither undone nor approved", async (platform) => {
  const world = await (await createWorld()).startWith();
  const { site, [platform]: chat } = world;
  const comment = world.comment("one", "Against the law");
  const post = site.post({ subreddit: "Plants", author: "two", title: "Stolen film" });
  for (const { fullname } of [comment, post]) site.report(fullname, "Illegal");
  await chat.click((await world.card(chat, "Against the law")).id, "Remove");
  const removed = await world.card(chat, "Removed by");
  site.takeDown(comment.fullname, undefined, { at: new Date(Date.now() + 1000) });
  expect((await world.card(chat, "Removed by Anti-Evil Operations")).buttons).not.toContain("Undo");
  expect((await (await chat.staleClick(removed, "Undo")).reply()).text).toContain("Reddit's admins");

  const card = await world.card(chat, "Stolen film");
  world.reddit.faults.add({ match: /modqueue$/, respond: { status: 503 } });
  site.takeDown(post.fullname, undefined, { log: false });
  await chat.staleClick(card, "Approve");
  await world.card(chat, "did not approve it: Reddit's admins");
  expect(world.writes()).toEqual([`remove ${comment.fullname}`]);
});

test("copies that a profile leaves out count if moderators removed them, and not if their author deleted them", async () => {
  const world = await (await createWorld()).startWith("removedBefore.enabled off");
  const { site } = world;
  const last = {};
  for (const author of ["spammer", "mender"]) {
    site.account(author, { profileOmitsRemoved: true });
    const copies = [1, 2].map(() => world.comment(author, `${SPAM}, says ${author}`));
    await world.settle();
    for (const { fullname } of copies) site.moderate(fullname, "remove", MOD);
    if (author === "mender") for (const { fullname } of copies) site.deleteThing(fullname);
    last[author] = world.comment(author, `${SPAM}, says ${author}`, { createdAt: minutesAgo(-0.02) });
  }
  for (const card of await world.cardsSay("3 repeats found")) expect(card.text).toContain("u/spammer");
  await world.settle();
  expect(await world.ask(`/repeats ${last.spammer.fullname}`)).toContain("3 repeats found");
  expect(await world.ask(`/repeats ${last.mender.fullname}`)).toContain("1 repeat found");
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
});

test("a second removal's reason that Reddit failed is sent again, and not taken for the first", async () => {
  const { world, cards } = await worldWithCard();
  const { slack, site } = world;
  const removeWith = async (Message) => {
    const more = await (await slack.click(cards.slack.id, "More")).reply();
    const dialog = await (await slack.click(more.id, "Remove with a reason")).openedDialog();
    await dialog.submit({ Message, "Tell the author": "By modmail" });
    await expect.poll(() => site.conversations.at(-1)?.messages[0].body).toContain(Message);
    await world.drain();
  };
  await removeWith("No adverts");
  // Reddit's times are whole seconds, and the approval must come after the reason.
  await world.rows("update actions set created_at = created_at - interval '2 s'");
  await slack.click((await world.card(slack, "Removed by mod_one")).id, "Undo");
  await world.card(slack, "has not been taken back");
  await world.settle();
  world.reddit.faults.add({ match: /^POST .*conversations$/, times: 1, respond: { status: 500 } });
  await removeWith("Off topic");
  expect(site.conversations).toHaveLength(2);
});
