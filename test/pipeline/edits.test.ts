import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ADVERT, HARMLESS, NO_INVITES, onWord, PITCH, setRules, setUp, stallListings } from "../support/edits.ts";
import { MOD, minutesAgo, PLATFORMS } from "../support/world.ts";

test("an edit that adds an invite link is judged by the rules, and nothing is done twice", async () => {
  const world = await setUp([NO_INVITES, onWord("Water", [{ kind: "report", content: "Water" }], { card: false })]);
  const comment = world.older("sly");
  await world.settle();
  // Pushed out of the first page of new comments, so that only the listing of edits shows it.
  for (let index = 0; index < 110; index++) world.comment(MOD, `Later ${index}`, { createdAt: minutesAgo(8) });
  await world.settle();
  await world.edit(comment, ADVERT);
  for (const card of await world.cardsSay("Removed by Modroom")) {
    expect(card.text).toContain(ADVERT);
    expect(card.text).toContain("Edited. New: “Join us at discord.gg/pills”");
  }
  await world.edit(comment, `${ADVERT} for the best prices`);
  await world.cardsSay("New: “Join us at discord.gg/pills for the best prices”");
  expect(world.writes()).toEqual(["report", "remove", "comment"].map((write) => `${write} ${comment.fullname}`));
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
});

test("an early edit, which Reddit neither marks nor lists, is found; so is an edit of a post, or of an erased text", async () => {
  const world = await setUp([NO_INVITES, { ...NO_INVITES, kind: "submission", actions: [{ kind: "remove" }] }]);
  const early = world.comment("quick", HARMLESS, { createdAt: minutesAgo(2.8) });
  const erased = world.older("patient", "A fine fern");
  const post = world.site.post({ subreddit: "Plants", author: "op", title: "Fern", createdAt: minutesAgo(10) });
  for (let index = 0; index < 110; index++) world.comment(MOD, `Later ${index}`, { createdAt: minutesAgo(2.5) });
  await world.settle();
  await world.rows("update items set body = '', comparable = '', text_since = null where id = $1", [erased.fullname]);

  await world.edit(early, ADVERT);
  expect(early.editedAt).toBeNull();
  await world.edit(post, "See discord.gg/one");
  await world.edit(erased, "See discord.gg/two");
  await world.cardsSay("See discord.gg/two");
  const removals = world.writes().filter((write) => write.startsWith("remove"));
  expect(removals).toEqual([early, post, erased].map(({ fullname }) => `remove ${fullname}`));
});

test.each(PLATFORMS)("in %s, Approve holds only for the text that the card showed", async (platform) => {
  const world = await setUp();
  const [chat, comment, other] = [world[platform], world.older("sly"), world.older("other", "Something else")];
  for (const { fullname } of [comment, other]) world.site.report(fullname, "Spam");
  const [card, otherCard] = [await world.card(chat, HARMLESS), await world.card(chat, "Something else")];
  await world.settle();

  const mend = stallListings(world);
  await sleep(1000);
  world.site.edit(comment.fullname, ADVERT);
  world.site.edit(other.fullname, "Changed as well");
  await chat.click(card.id, "Approve");
  // The edit reaches the card by a job of its own, which waits for the click to end.
  await world.cardsSay("New: “Join us");
  for (const redrawn of await world.cardsSay("did not approve it: its author has edited it")) {
    expect(redrawn.text).toContain("New: “Join us at discord.gg/pills”");
    expect(redrawn.buttons).toContain("Approve");
  }
  // A phone can still show the card as it was.
  expect((await (await chat.staleClick(card, "Approve")).reply()).text).toContain("nothing was approved");
  await chat.click(otherCard.id, "Remove");
  await world.cardsSay("Removed by");
  expect(world.writes()).toEqual([`remove ${other.fullname}`]);
  mend();

  await chat.click(card.id, "Approve");
  await world.cardsSay("Approved by");
  expect(world.writes().at(-1)).toBe(`approve ${comment.fullname}`);

  // Undoing a removal approves too.
  await world.edit(other, "Buy pills while it is hidden");
  expect((await (await chat.click(otherCard.id, "Undo")).reply()).text).toContain("nothing was approved");
  for (const reopened of await world.cardsSay("Buy pills")) expect(reopened.buttons).toContain("Approve");
  expect(world.writes()).toHaveLength(2);
});

test("an approval covers the text that was approved and its typo fixes, and no other", async () => {
  const world = await setUp([NO_INVITES, onWord("suspect", [{ kind: "remove" }])]);
  const [onReddit, byClick, afterEdit] = ["one", "two", "three"].map((author) => world.older(author, `Hi ${author}`));
  const restored = world.older("four", "A suspect remark abuot ferns");
  world.site.report(byClick.fullname, "Meh");
  world.site.moderate(onReddit.fullname, "approve", MOD);
  await world.slack.click((await world.card(world.slack, "Hi two")).id, "Approve");
  await world.card(world.slack, "Removed by Modroom");
  world.site.moderate(restored.fullname, "approve", MOD);
  await world.cardsSay(`Approved by u/${MOD}`);
  await world.settle();
  const before = world.writes().length;

  await world.edit(restored, "A suspect remark about ferns.");
  // The moderator saw this edit, although Modroom hears of both at once.
  world.site.edit(afterEdit.fullname, "Our own discord.gg/plants");
  world.site.moderate(afterEdit.fullname, "approve", MOD, { at: new Date(Date.now() + 1000) });
  await world.settle();
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(2);

  await world.edit(onReddit, "See discord.gg/one");
  await world.edit(byClick, "See discord.gg/two");
  // A moderator has overruled this rule here, so it only asks again.
  await world.edit(restored, "A suspect remark about something else entirely");
  for (const text of ["gg/one", "gg/two", "something else"]) await world.cardsSay(text);
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(5);
  expect(world.writes().slice(before)).toEqual(
    [onReddit, byClick].flatMap(({ fullname }) => [`remove ${fullname}`, `comment ${fullname}`]),
  );
});

test("a typo fix makes no card, unless it is what makes a rule match", async () => {
  const world = await setUp();
  const [plain, disguised] = [world.older("one", "Wtaer it, then wiat"), world.older("two", "Join my disocrd")];
  await world.settle();
  await setRules(world, [onWord("then", []), onWord("discord", [])]);
  await world.edit(plain, "Water it, then wait");
  await world.edit(disguised, "Join my discord");
  await world.cardsSay("Rules: discord");
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
});

test("edits make repeats and campaigns, and a copy that is edited away is not removed with the rest", async () => {
  const world = await setUp([], "repeats.comments.remove on");
  const own = ["Nice fern", "Lovely cactus", "What a moss"].map((text) => world.older("solo", text));
  const many = ["bot_1", "bot_2", "bot_3"].map((author) => world.older(author, `Hello from ${author}`));
  await world.settle();
  for (const comment of own.toReversed()) await world.edit(comment, "Cheap seeds at my little shop, ask me how");
  await world.cardsSay("3 repeats found");
  await expect.poll(world.writes).toEqual([`remove ${own[0].fullname}`]);

  for (const comment of many) await world.edit(comment, PITCH);
  const card = await world.card(world.slack, "the same text from 3 accounts");
  const question = await (await world.slack.click(card.id, "Remove all")).reply();
  await world.edit(many[1], "Sorry, my account was hacked");
  await world.cardsSay("the same text from 2 accounts");
  expect((await (await world.slack.click(question.id, "Remove 3")).reply()).text).toContain("Removing 2");
  await world.drain();
  expect(many.map(({ removedBy }) => removedBy !== null)).toEqual([true, false, true]);
});

test("a waiting removal is dropped when its cause is edited away, and a finding follows the flair", async () => {
  const unflaired = { name: "Unflaired", kind: "submission", itemIs: [{ link_flair_text: false }], actions: [] };
  const world = await setUp([NO_INVITES, unflaired]);
  const mend = world.reddit.faults.add({ match: /api\/info/, respond: { status: 503 } });
  const comment = world.older("sorry", ADVERT);
  await world.cardsSay("may yet remove it");
  const resume = stallListings(world);
  await sleep(1000);
  world.site.edit(comment.fullname, HARMLESS);
  mend();
  await world.cardsSay("No longer holds, now that more is known: Rules: discord");
  resume();

  const post = world.site.post({ subreddit: "Plants", author: "op", title: "Fern" });
  await world.cardsSay("Rules: Unflaired");
  post.flair = { text: "Help" };
  await world.cardsSay("No longer holds, now that more is known: Rules: Unflaired");
  await world.settle();
  expect(world.writes()).toEqual([]);
  expect(await world.ask("/queue")).toContain("Nothing is waiting");
});
