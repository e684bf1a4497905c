import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { createWorld, MOD, minutesAgo } from "../support/world.ts";

/** How often each item was handed to the checks. */
async function timesQueued(world) {
  const rows =
    await world.rows(`select item, count(*)::int from pgboss.job, jsonb_array_elements_text(data->'itemIds') item
    where name = 'check' and not data ? 'historyAskedAt' group by item`);
  return Object.fromEntries(rows.map(({ item, count }) => [item, count]));
}

const onceEach = (things) => Object.fromEntries(things.map(({ fullname }) => [fullname, 1]));

/** Reddit's times are whole seconds, so this is clear of the last poll. */
const aSecondLater = () => sleep(1000).then(() => new Date());

const running = async (options) => (await createWorld(options)).startWith();

describe("intake", () => {
  test("takes the posts that follow when the newest seen post is deleted", async () => {
    const world = await running();
    const post = (title) => world.site.post({ subreddit: "Plants", author: "someone", title });
    const newest = post("Soon gone");
    await world.settle();
    world.site.deleteThing(newest.fullname);
    const later = [post("Second"), post("Third")];
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach([newest, ...later]));
  });

  test("takes each of 250 comments once, and one that turns up pages below those already seen", async () => {
    const world = await running();
    const comments = Array.from({ length: 251 }, (_, index) => world.comment(`user_${index}`));
    const late = comments[20];
    world.site.hide(late.fullname);
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach(comments.filter((comment) => comment !== late)));
    world.site.reveal(late.fullname);
    await expect.poll(() => timesQueued(world)).toEqual(onceEach(comments));
  });

  test("takes pages of comments that a listing delivers minutes late", async () => {
    const world = await running();
    await world.rows("update subreddits set watched_since = now() - interval '1 hour'");
    await world.settle();
    const comments = Array.from({ length: 250 }, () => world.comment(MOD, "Late", { createdAt: minutesAgo(5) }));
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach(comments));
  });

  test("warns once about a subreddit of which only one listing is refused", async () => {
    const world = await running();
    world.reddit.faults.add({ match: /\/new/, respond: { status: 403, body: { message: "Forbidden", error: 403 } } });
    const retries = () => world.reddit.requests.filter(({ path }) => path.endsWith("/moderators")).length;
    await world.cardsSay("cannot read r/Plants");
    await expect.poll(retries).toBeGreaterThan(4);
    for (const chat of world.chats) expect(chat.messages()).toMatchObject([{ edits: 0 }]);
  });

  test("makes nothing of a month-old item that re-enters a listing, however long the watch has run", async () => {
    const world = await createWorld();
    const createdAt = minutesAgo(30 * 24 * 60);
    const old = [
      world.site.post({ subreddit: "Plants", author: "troll", title: "Old", createdAt }),
      world.comment("troll", "Old", { createdAt }),
    ];
    for (const { fullname } of old) world.site.hide(fullname);
    await world.start();
    await world.settle();
    await world.rows("update subreddits set watched_since = now() - interval '1 year'");
    for (const { fullname } of old) {
      world.site.reveal(fullname);
      world.site.bump(fullname);
    }
    await world.settle();
    expect(await world.rows("select id from items where author = 'troll'")).toHaveLength(2);
    expect(await timesQueued(world)).toEqual({});
  });

  test("treats ids as opaque: 13 characters and falling change nothing", async () => {
    const world = await running();
    const comments = [];
    for (const id of ["zzzzzzzzzzzzz", "m000000000000", "0000000000001"]) {
      comments.push(world.comment("someone", id, { id }));
      await world.settle();
    }
    expect(await timesQueued(world)).toEqual(onceEach(comments));
  });

  test("stays up through a Reddit outage from the start, warns once, and catches up", async () => {
    const world = await createWorld();
    world.past("troll", "x.x.x");
    const mend = world.reddit.faults.add({ match: /./, respond: { status: 503, body: "<html>Down</html>" } });
    await world.start();
    world.comment("troll", "During the outage");
    await world.cardsSay("Modroom cannot read from Reddit");
    const polls = async () => (await world.rows("select count(*)::int from pgboss.job where name = 'poll'"))[0].count;
    await expect.poll(polls).toBeGreaterThan((await polls()) + 3);
    expect(await world.ask("/modroom status")).toContain("r/Plants: not read yet");

    mend();
    await world.cardsSay("During the outage");
    await world.cardsSay("Resolved: Modroom cannot read from Reddit");
    expect(world.warnings()).toEqual([expect.stringContaining("Cannot read from Reddit")]);
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(2);
  });

  test.each([
    ["goes private", (site, lost) => site.setPrivate("Cacti", lost), "private"],
    ["unmods the bot", (site, lost) => site.setBotModerator("Cacti", !lost), "not one of its moderators"],
  ])("goes on with the others when one subreddit %s, and names it once", async (_, setLost, cause) => {
    const world = await createWorld({ subreddits: ["Plants", "Cacti", "Ferns"] });
    for (const subreddit of ["Cacti", "Ferns"]) world.past("troll", "x.x..", { subreddit });
    await world.start();
    await world.settle();

    setLost(world.site, true);
    const [warning] = await world.cardsSay("Modroom cannot read r/Cacti");
    expect(warning.text).toContain(cause);
    const comment = world.comment("troll", "In ferns", { subreddit: "Ferns" });
    await world.cardsSay("In ferns");
    world.site.moderate(comment.fullname, "remove", MOD);
    await world.cardsSay(`Removed by u/${MOD}`);
    const retries = () => world.reddit.requests.filter(({ path }) => path === "/r/Cacti/about/moderators").length;
    await expect.poll(retries).toBeGreaterThan(retries() + 1);
    world.comment("troll", "Meanwhile in cacti", { subreddit: "Cacti" });

    setLost(world.site, false);
    await world.cardsSay("Meanwhile in cacti");
    await world.cardsSay("Resolved: Modroom cannot read r/Cacti");
    expect(world.warnings()).toEqual(["Cannot read a subreddit"]);
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(3);
  });

  test("logs and counts an entry of an unexpected shape once, and takes the rest", async () => {
    const world = await running();
    const [first, odd, last] = ["a_1", "b_2", "c_3"].map((author) => world.comment(author));
    world.site.corrupt(odd.fullname, { body: { unexpected: true }, created_utc: undefined });
    await world.settle();
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach([first, last]));
    expect(world.logs.filter(({ level }) => level === "warn")).toEqual([expect.objectContaining({ id: odd.fullname })]);
    expect(await world.ask("/modroom status")).toContain("Unreadable entries: 1");
  });

  test("stores text that Postgres would refuse", async () => {
    const world = await running();
    world.comment("someone", "nul \0 half \ud83d '); drop table items; --");
    await world.settle();
    expect(await world.rows("select body from items where author = 'someone'")).toEqual([
      { body: "nul  half \ufffd '); drop table items; --" },
    ]);
  });

  test("catches up after downtime, past the 1,000 items that a shared listing holds", async () => {
    const world = await createWorld({ subreddits: ["Plants", "Cacti"] });
    world.past("troll", "x.x.x");
    await world.start();
    await world.settle();
    await world.stop();
    const createdAt = await aSecondLater();
    const missed = [world.comment("troll", "While you were out", { createdAt })];
    for (let index = 0; index < 1200; index++) {
      missed.push(world.comment(MOD, "Chatter", { subreddit: index % 2 ? "Plants" : "Cacti", createdAt }));
    }
    await world.start();
    await world.cardsSay("While you were out");
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach(missed));
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
  });

  test("keeps each part of a catch-up that it has read, and sees a gap behind another subreddit's items", async () => {
    const world = await running({ subreddits: ["Plants", "Cacti"] });
    await world.stop();
    const createdAt = await aSecondLater();
    const chatter = (subreddit, length) =>
      Array.from({ length }, () => world.comment(MOD, "Chatter", { subreddit, createdAt }));
    const cacti = chatter("Cacti", 50);
    const plants = chatter("Plants", 990);
    const mend = world.reddit.faults.add({ match: /r\/Cacti\/comments/, respond: { status: 503 } });
    await world.start();
    await expect.poll(() => timesQueued(world), { interval: 500 }).toEqual(onceEach(plants));
    mend();
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach([...cacti, ...plants]));
  });

  test("tells the channel of a gap that no listing can fill", async () => {
    const world = await running();
    await world.stop();
    const createdAt = await aSecondLater();
    for (let index = 0; index < 1100; index++) world.comment(MOD, "Chatter", { createdAt });
    await world.start();
    await world.cardsSay("Some comments in r/Plants were not checked");
    await world.settle();
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
  });

  test("backfills a new subreddit, so that scores exist at once and its past makes no card", async () => {
    const world = await createWorld();
    world.past("troll", "xxxx.xxx");
    for (let index = 0; index < 700; index++) {
      const { fullname } = world.comment(`user_${index}`, "Chatter", { createdAt: minutesAgo(60) });
      world.site.moderate(fullname, "approve", MOD, { at: minutesAgo(59) });
    }
    await world.start();
    await world.settle();
    expect(await world.ask("/score troll")).toContain("0.88 (7 of 8");
    expect(await world.rows("select count(*)::int from verdicts")).toEqual([{ count: 707 }]);
    expect(world.reddit.requests.filter(({ path }) => path.startsWith("/user/"))).toEqual([]);
    for (const chat of world.chats) expect(chat.messages()).toEqual([]);
  });

  test("polls many subreddits through combined listings", async () => {
    const subreddits = Array.from({ length: 30 }, (_, index) => `sub_${index}`);
    const world = await running({ subreddits });
    const before = world.reddit.requests.length;
    const comments = subreddits.map((subreddit) => world.comment("someone", "Hello", { subreddit }));
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach(comments));
    const namesPerRequest = world.reddit.requests.slice(before).map(({ path }) => path.split("+").length);
    expect(new Set(namesPerRequest)).toEqual(new Set([30]));
  });

  test("logs in again when its token is revoked, and works with a refresh token", async () => {
    const world = await createWorld();
    await world.start({ REDDIT_USERNAME: "", REDDIT_PASSWORD: "", REDDIT_REFRESH_TOKEN: world.reddit.refreshToken });
    await world.settle();
    world.reddit.expireTokens();
    const comment = world.comment("someone");
    await world.settle();
    expect(await timesQueued(world)).toEqual(onceEach([comment]));
    expect(world.reddit.requests.filter(({ path }) => path.includes("access_token"))).toHaveLength(2);
    expect(world.warnings()).toEqual([]);
  });
});
