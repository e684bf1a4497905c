import { expect, test } from "vitest";
import { runModroom } from "../../support/process.ts";
import { createWorld, MOD, minutesAgo } from "../../support/world.ts";

const PITCH = "I doubled my savings in a month thanks to this one trading mentor, message him today";
const RANT = "Anyone who keeps a fern on a sunny windowsill should be barred from owning plants";
const BOAST = "My grandfather once grew a marrow so large that it had to be moved with a crane";

const remembered = async (world) =>
  (await world.rows("select item_id from removed_texts where keys <> '{}'")).map((row) => row.item_id);

async function removedBy(world, name, text, author = "first") {
  const item = world.comment(author, text);
  await world.settle();
  world.site.moderate(item.fullname, "remove", name);
  await world.settle();
  return item;
}

test("what a person removed gets one card when it comes back, even after its text has been erased", async () => {
  const world = await (await createWorld({ hurried: ["erasure"] })).startWith();
  const original = await removedBy(world, MOD, `${PITCH} https://mentor.example/go`);
  await world.rows("update items set text_since = text_since - interval '3 days'");
  await expect.poll(() => world.rows("select from items where body <> ''")).toEqual([]);

  world.comment("second", `${PITCH.replaceAll("o", "о")}!! https://mentor.example/go`);
  for (const card of await world.cardsSay("The team has removed the same text before")) {
    expect(card.text).toContain(`comment in r/Plants · removed by u/${MOD} on Reddit`);
    expect(card.links.map(({ url }) => new URL(url).pathname)).toContain(original.permalink);
  }
  for (const author of ["third", "fourth", "fifth"]) {
    world.comment(author, `${PITCH} https://mentor.example/go?utm_source=${author}`);
    await world.settle();
  }
  await world.cardsSay("3 more copies here, from 4 accounts in all");
  expect(world.slack.messages()).toHaveLength(1);
  expect(world.writes()).toEqual([]);
});

test("only the team's own removals of telling texts are remembered, also from before the watch", async () => {
  const world = await createWorld();
  const old = world.comment("first", RANT, { createdAt: minutesAgo(500) });
  world.site.moderate(old.fullname, "remove", MOD, { at: minutesAgo(400) });
  await world.startWith("removedBefore.ignoredMods other_bot", "queue.enabled off");
  const texts = [
    ["AutoModerator", PITCH],
    ["other_bot", BOAST],
    [MOD, "I agree with you there"],
    [MOD, "https://en.wikipedia.org/wiki/Fern"],
  ];
  for (const [at, [name, text]] of texts.entries())
    world.site.moderate(world.comment(`user_${at}`, text).fullname, "remove", name);
  await world.settle();
  expect(await remembered(world)).toEqual([old.fullname]);
});

test("it removes only if told to, and then only the same words in the same subreddit", async () => {
  const world = await createWorld({ subreddits: ["Plants", "Cacti"] });
  await world.startWith("removedBefore.remove on subreddit:all", "repeats.campaign.enabled off subreddit:all");
  await removedBy(world, MOD, `${PITCH} https://mentor.example/go`);
  world.comment("warner", "Do not trust https://mentor.example/go at all");
  world.comment("elsewhere", `${PITCH} https://mentor.example/go`, { subreddit: "Cacti" });
  world.comment("paster", `Scam: ${PITCH} https://mentor.example/go`);
  const copy = world.comment("again", `${PITCH} https://mentor.example/go`);
  await world.settle();
  expect(world.writes()).toEqual([`remove ${copy.fullname}`]);
  expect(await remembered(world)).toHaveLength(1);
});

test("a fingerprint goes on approval, of the item or of a copy, on deletion and with forget", async () => {
  const world = await (await createWorld({ hurried: ["erasure", "deletions"] })).startWith();
  const texts = [PITCH, RANT, BOAST, "Seeds of every colour for a pittance at https://seeds.example/sale"];
  const items = texts.map((text, at) => world.comment(`user_${at}`, text));
  await world.settle();
  for (const { fullname } of items) world.site.moderate(fullname, "remove", MOD);
  await world.settle();
  expect(await remembered(world)).toHaveLength(4);

  world.site.moderate(items[0].fullname, "approve", MOD);
  world.comment("echo", RANT);
  await world.slack.click((await world.card(world.slack, "u/echo")).id, "Approve");
  await world.settle();
  world.site.edit(items[1].fullname, `${RANT}, in my view`, { votes: 3 });
  await expect.poll(() => world.rows("select from items where revision > 0")).toHaveLength(1);
  await world.drain();
  await world.rows("update items set text_since = text_since - interval '3 days'");
  await expect.poll(() => world.rows("select from items where body <> ''")).toEqual([]);
  expect((await remembered(world)).sort()).toEqual([items[2].fullname, items[3].fullname].sort());

  world.site.deleteThing(items[2].fullname);
  expect(await runModroom(["forget", "user_3"], { DATABASE_URL: world.databaseUrl }).exited).toBe(0);
  await expect.poll(() => remembered(world), { timeout: 30_000 }).toEqual([]);
  expect(await world.rows("select id from items where link_keys <> '{}'")).toEqual([]);
});

test("approving a warning does not settle the advert that has joined its card", async () => {
  const world = await (await createWorld()).startWith("repeats.campaign.enabled off");
  await removedBy(world, MOD, PITCH);
  world.comment("warner", `Beware of this one: ${PITCH}`);
  const card = await world.card(world.slack, "u/warner");
  world.comment("spammer", PITCH);
  await world.card(world.slack, "1 more copy here");
  expect((await (await world.slack.click(card.id, "Remove all")).reply()).text).toContain("“Beware of this one");
  await world.slack.click(card.id, "Approve");
  await world.cardsSay("comment by u/spammer");
});
