import { describe, expect, test } from "vitest";
import { createWorld, MOD, minutesAgo, PLATFORMS } from "../../support/world.ts";

const SPAM = "Check out MyCoolApp for free! http://my.link";

const linkTo = ({ permalink }) => `https://www.reddit.com${permalink}`;
const profileRequests = (world) =>
  world.reddit.requests.filter(({ path }) => path.startsWith("/user/")).map(({ path }) => path.split("/")[2]);

/** Earlier comments in other subreddits, oldest first. */
function elsewhere(world, author, texts) {
  return texts.map((text, index) =>
    world.comment(author, text, { subreddit: `Other${index}`, createdAt: minutesAgo(120 - index) }),
  );
}

describe.each(PLATFORMS)("/repeats in %s", (platform) => {
  async function setUp(...settings) {
    const world = await (await createWorld()).startWith("repeats.comments.enabled off", ...settings);
    const copies = elsewhere(world, "spammer", [SPAM, SPAM, SPAM]);
    const item = world.comment("spammer", SPAM, { createdAt: minutesAgo(1) });
    return { world, copies, item, ask: (rest) => world.ask(`/repeats ${rest}`, world[platform]) };
  }

  test("finds 4 repeats in three earlier copies and the item, by any form of link, on one history", async () => {
    const { world, copies, item, ask } = await setUp();
    const reply = await (await world[platform].command(`/repeats ${linkTo(item)}`)).reply();
    expect(reply.text).toContain("4 repeats found (threshold >= 3: met)");
    expect(reply.text).toContain("r/Other2 · 1 h earlier · 100% same");
    expect(reply.links.map(({ url }) => url)).toEqual([item, ...copies.toReversed()].map(linkTo));

    const share = `https://www.reddit.com${world.site.shareLink(item.fullname)}`;
    for (const link of [item.fullname, `old.reddit.com${item.permalink}?context=3`, share]) {
      expect(await ask(`${link} threshold:">= 5"`)).toContain("4 repeats found (threshold >= 5: not met)");
    }
    expect(await world.ask("/score spammer")).toContain("1 of the 5");
    expect(profileRequests(world)).toEqual(["spammer"]);
    expect(world.writes()).toEqual([]);
  });

  test("removes that item alone and adds a note, if asked to and if the threshold is met", async () => {
    const { world, item, ask } = await setUp();
    await ask(`${item.fullname} threshold:5 remove:true modnote:true`);
    expect(world.writes()).toEqual([]);
    expect(await ask(`${item.fullname} remove:true modnote:true`)).toMatch(/This comment was removed.*\nNote added/);
    expect(await ask(`${item.fullname} remove:true modnote:true`)).toContain("already removed");
    expect(world.writes()).toEqual([`remove ${item.fullname}`, "notes spammer"]);
    expect(world.site.modNotes).toMatchObject([{ note: "4 repeats found (threshold >= 3: met)", label: "SPAM_WATCH" }]);
  });

  test("takes its defaults from the settings, and acts neither elsewhere nor against an approval", async () => {
    const { world, copies, item, ask } = await setUp("repeats.remove on subreddit:all");
    expect(await ask(copies[0].fullname)).toMatch(/4 repeats found.*\nr\/Other0 is not watched/);
    expect(await ask(`${item.fullname} remove:false`)).not.toContain("removed");
    world.site.moderate(item.fullname, "approve", MOD);
    expect(await ask(item.fullname)).toContain(`Not removed: it was already approved by u/${MOD}`);
    expect(world.writes()).toEqual([]);
  });

  test("names the cause of each kind of bad input, and does nothing", async () => {
    const { world, copies, item, ask } = await setUp("repeats.remove on");
    world.site.deleteThing(copies[0].fullname);
    expect(await ask("https://example.com/r/Plants/comments/abc")).toContain("is not a Reddit link");
    expect(await ask("https://www.reddit.com/r/Plants/s/Unknown")).toContain("does not know that share link");
    expect(await ask("t1_nothing")).toContain("Reddit shows nothing at that link");
    expect(await ask(copies[0].fullname)).toContain("has been deleted");
    expect(await ask(`${item.fullname} threshold:lots`)).toContain('such as >= 3, or a whole number, not "lots"');
    world.site.setAccountState("spammer", "suspended");
    expect(await ask(item.fullname)).toContain("History unavailable for u/spammer: the account is suspended");
    expect(world.writes()).toEqual([]);
  });
});

async function waitingHistories(world) {
  const jobs = await world.rows("select data from pgboss.job where name = 'history' and state < 'completed'");
  return jobs.flatMap(({ data }) => data.needs).length;
}

describe("the automatic check", () => {
  test("makes one card with the copies and the score, and Remove takes only that item", async () => {
    const world = await createWorld();
    world.past("spammer", "x.x.x");
    const copies = elsewhere(world, "spammer", [SPAM, SPAM.replace("Check", "Try"), "Something else entirely", SPAM]);
    await world.startWith();
    const item = world.comment("spammer", SPAM);
    await world.settle();
    for (const chat of world.chats) {
      expect(chat.messages()).toMatchObject([
        { text: expect.stringMatching(/User Score 0.60.*\n4 repeats found[\s\S]*r\/Other1 · 1 h earlier · 99% same/) },
      ]);
      expect(chat.messages()[0].links.map(({ url }) => url)).toContain(linkTo(copies[0]));
    }
    await world.discord.click(world.discord.messages()[0].id, "Remove");
    await world.cardsSay("Removed by mod_one");
    await world.settle();
    expect(world.writes()).toEqual([`remove ${item.fullname}`]);
    expect(profileRequests(world)).toEqual(["spammer"]);
  });

  test("acts on posts and comments by their own settings, and marks crossposts", async () => {
    const world = await (await createWorld()).startWith(
      "repeats.posts.threshold 2",
      "repeats.posts.remove on",
      "repeats.posts.modnote on",
    );
    const original = world.site.post({
      subreddit: "Other",
      author: "poster",
      title: "My story",
      body: "Long",
      createdAt: minutesAgo(9),
    });
    world.site.post({
      subreddit: "Third",
      author: "poster",
      title: "Read it",
      crosspostOf: original.fullname,
      createdAt: minutesAgo(8),
    });
    const post = world.site.post({
      subreddit: "Plants",
      author: "poster",
      title: "So sad",
      crosspostOf: original.fullname,
    });
    elsewhere(world, "spammer", [SPAM, SPAM]);
    world.comment("spammer", SPAM);
    await world.settle();
    expect(world.writes().sort()).toEqual(["notes poster", `remove ${post.fullname}`]);
    expect((await world.cardsSay("3 repeats found (threshold >= 2: met)"))[0].text).toMatch(
      /r\/Third · .* · crosspost/,
    );
    expect(world.slack.messages()).toHaveLength(2);
    expect(await world.ask("/config set repeats.posts.threshold 1")).toContain(
      "would remove posts that have no copy at all",
    );
  });

  test("passes over thanks, unrelated Cyrillic and Japanese, and a comment reposted after its deletion", async () => {
    const world = await (await createWorld()).startWith();
    const histories = {
      polite: ["thanks!", "thanks!", "thanks!"],
      russian: [
        "Привет, как дела у вас сегодня и что нового у вас в саду",
        "Купите наш новый товар прямо сейчас",
        "Мой папоротник любит тень и воду",
      ],
      japanese: [
        "今日はとても良い天気ですね、散歩しましょう",
        "私は昨日新しい本を買いました",
        "この植物には毎日水をあげてください",
      ],
    };
    for (const [author, texts] of Object.entries(histories)) for (const text of texts) world.comment(author, text);
    for (let attempt = 0; attempt < 3; attempt++) {
      const comment = world.comment("fumbler", "Try a larger pot with fresh soil");
      await world.settle();
      if (attempt < 2) world.site.deleteThing(comment.fullname);
      // The last fetch must lie in an earlier second than the next comment.
      await world.rows("update author_histories set fetched_at = fetched_at - interval '2 seconds'");
    }
    expect(world.slack.messages()).toEqual([]);
    expect(profileRequests(world)).not.toContain("polite");
    expect(profileRequests(world)).toEqual(expect.arrayContaining(["russian", "japanese"]));
  });

  test("does not act on an old run, nor on one that the profile no longer reaches", async () => {
    const world = await (await createWorld()).startWith("repeats.comments.remove on");
    await world.rows("update subreddits set watched_since = now() - interval '1 day'");
    await world.settle();
    elsewhere(world, "reformed", [SPAM, SPAM, SPAM, "Ferns like shade", "Water it less"]);
    world.comment("reformed", SPAM);
    const chat = (minutes) =>
      world.comment("chatty", `Remark ${minutes}`, { subreddit: "Other", createdAt: minutesAgo(minutes) });
    for (const minutes of [300, 290, 280]) {
      world.comment("chatty", SPAM, { createdAt: minutesAgo(minutes) });
      for (const later of [1, 2, 3]) chat(minutes - later);
    }
    for (let minutes = 200; minutes > 100; minutes--) chat(minutes);
    await world.settle();
    expect((await world.card(world.slack, "u/reformed")).text).toContain("which this item is not part of");
    expect((await world.card(world.slack, "u/chatty")).text).toContain("stored items only");
    expect(world.writes()).toEqual([]);
  });

  test("counts a burst elsewhere since the last history, and copies whose text other subreddits have removed", async () => {
    const world = await (await createWorld()).startWith();
    world.comment("spammer", SPAM);
    await world.settle();
    await world.rows("update author_histories set fetched_at = fetched_at - interval '10 seconds'");
    for (const subreddit of ["Other", "Third"]) world.comment("spammer", SPAM, { subreddit });
    world.comment("spammer", SPAM);
    const draft = { author: "poster", title: "You will not believe this one trick", body: "A long story. ".repeat(20) };
    for (const subreddit of ["Other", "Third"]) {
      world.site.moderate(
        world.site.post({ ...draft, subreddit, createdAt: minutesAgo(5) }).fullname,
        "remove",
        "their_mod",
      );
    }
    world.site.post({ ...draft, subreddit: "Plants" });
    expect((await world.card(world.slack, "u/spammer")).text).toContain("4 repeats");
    expect((await world.card(world.slack, "u/poster")).text).toContain("3 repeats");
  });

  test("warns once if the token may not read histories", async () => {
    const world = await (await createWorld()).startWith();
    const headers = { "www-authenticate": 'Bearer error="insufficient_scope"' };
    world.reddit.faults.add({ match: /GET \/user/, respond: { status: 403, headers, body: { error: 403 } } });
    for (const author of ["one", "two"]) world.comment(author, SPAM);
    await world.settle();
    expect(world.slack.messages()).toMatchObject([{ text: expect.stringContaining("lacks a scope") }]);
  });

  test("judges a burst on one history, and each copy on those before it", async () => {
    const world = await (await createWorld()).startWith();
    await world.rows("update subreddits set watched_since = now() - interval '1 hour'");
    await world.settle();
    for (const minutes of [4, 3, 2, 1]) world.comment("spammer", SPAM, { createdAt: minutesAgo(minutes) });
    await world.settle();
    const counts = await world.rows(
      "select measured->'count' as count from measurements where check_name = 'repeats' order by 1",
    );
    expect(counts.map(({ count }) => count)).toEqual([1, 2, 3, 4]);
    expect(world.slack.messages()).toMatchObject([{ text: expect.stringContaining("3 more copies here") }]);
    expect(profileRequests(world)).toEqual(["spammer"]);
  });

  test.each(["shadowbanned", "suspended"])(
    "does nothing on a %s author's unavailable history, and goes on",
    async (state) => {
      const world = await (await createWorld()).startWith("repeats.comments.remove on");
      world.site.setAccountState("ghost", state);
      for (let copy = 0; copy < 4; copy++) world.comment("ghost", SPAM);
      elsewhere(world, "spammer", [SPAM, SPAM]);
      const next = world.comment("spammer", SPAM);
      await world.settle();
      expect(world.writes()).toEqual([`remove ${next.fullname}`]);
      expect(world.slack.messages()).toHaveLength(1);
      expect(await world.ask("/modroom status")).toContain(
        "20% checked in full (1 of 5) · On stored items only: 0 · Profile unavailable: 4",
      );
    },
  );

  test("only alerts on stored items, and acts or withdraws once the history is in", async () => {
    const world = await createWorld();
    for (const author of ["spammer", "regular"]) {
      for (const minutes of [90, 60])
        world.comment(author, `${author} says: ${SPAM}`, { createdAt: minutesAgo(minutes) });
    }
    for (const minutes of [80, 70, 50, 40])
      world.comment("regular", `Chat ${minutes}`, { subreddit: "Other", createdAt: minutesAgo(minutes) });
    await world.startWith("repeats.comments.remove on");
    const mend = world.reddit.faults.add({ match: /GET \/user/, respond: { status: 503 } });
    const [spam] = ["spammer", "regular"].map((author) => world.comment(author, `${author} says: ${SPAM}`));
    await expect
      .poll(() => world.slack.messages().filter(({ text }) => text.includes("stored items only")))
      .toHaveLength(2);
    expect(world.writes()).toEqual([]);

    mend();
    await world.settle();
    expect(world.writes()).toEqual([`remove ${spam.fullname}`]);
    expect((await world.cardsSay("No longer holds"))[0].text).toContain("u/regular");
  });

  test("gives scarce requests to a young account with a link, keeps an unknown one's wish, and judges on stored items meanwhile", async () => {
    const world = await createWorld({ hurried: ["erasure", "accounts"] });
    for (const author of ["known", "linker"])
      world.comment(author, "From long ago", { createdAt: minutesAgo(60 * 24 * 30) });
    await world.startWith();
    for (const author of ["known", "linker"]) await world.ask(`/score ${author}`);
    await world.rows(
      "insert into accounts (author_key, created_at, karma, read_at) values ('linker', now(), 1, now())",
    );
    await world.rows("update author_histories set fetched_at = now() - interval '1 hour'");
    world.reddit.spendBudget(220_000);
    await world.settle();

    world.comment("known", "Here are some ordinary words, and enough of them to be worth a look");
    world.comment("linker", "See https://example.com");
    world.comment("unknown", "This one is about ferns, and it goes on for a dozen words as well");
    await expect
      .poll(() => world.ask("/modroom status"), { interval: 500 })
      .toContain("33% checked in full (1 of 3) · On stored items only: 2");
    expect(profileRequests(world).slice(2)).toEqual(["linker"]);
    await expect.poll(() => waitingHistories(world)).toBe(1);

    // Only the item that still waits for a history keeps its text beyond its time.
    await world.rows("update items set text_since = text_since - interval '3 days'");
    await expect
      .poll(() => world.rows("select author from items where text_since is not null"))
      .toEqual([{ author: "unknown" }]);
  });

  test("asks for a history again after Reddit has refused even a fresh token", async () => {
    const world = await (await createWorld()).startWith("repeats.comments.remove on");
    const text = "Please have a look at my channel";
    world.reddit.faults.add({ match: /GET \/user/, times: 2, respond: { status: 401 } });
    for (const minutes of [9, 8]) world.comment("parrot", text, { createdAt: minutesAgo(minutes) });
    const spam = world.comment("parrot", text);
    await expect.poll(world.writes).toEqual([`remove ${spam.fullname}`]);
  });

  test("does not hold up cards or clicks while histories hang", async () => {
    const world = await createWorld();
    world.past("troll", "x.x.x");
    await world.startWith();
    world.reddit.faults.add({ match: /GET \/user/, delayMs: 20_000 });
    for (let index = 0; index < 8; index++)
      world.comment(`user_${index}`, `Ordinary comment, see https://example.com/${index}`);
    world.comment("troll", "Rude again, and at such length that it is more than a passing remark");
    await world.slack.click((await world.card(world.slack)).id, "Remove");
    await world.cardsSay("Removed by mod_one");
    expect(await waitingHistories(world)).toBe(9);
    world.errorsExpected = true;
  });
});
