import { describe, expect, test } from "vitest";
import { createWorld, MOD, minutesAgo, PACE, PLATFORMS } from "../../support/world.ts";

const ratioWorld = () => createWorld({ hurried: ["young-posts", "reply-scores"] });

const DOGPILE = { commentCount: 60, score: 5, upvoteRatio: 0.52 };

function postIn(world, figures, draft = {}) {
  return Object.assign(
    world.site.post({ subreddit: "Plants", author: "op", title: `Take ${Math.random()}`, ...draft }),
    figures,
  );
}

/** Waits until every followed post has been read again, and for what that caused. */
async function nextReading(world) {
  await world.settle();
  const since = new Date();
  await world.rows("update post_trends set interval_ms = 1");
  await expect.poll(() => world.rows("select post_id from post_trends where read_at <= $1", [since])).toEqual([]);
  const rounds = async () =>
    (await world.rows("select count(*)::int from pgboss.job where name = 'young-posts' and state = 'completed'"))[0]
      .count;
  await expect.poll(rounds).toBeGreaterThan(await rounds());
  await world.drain();
}

async function dogpiled() {
  const world = await (await ratioWorld()).startWith();
  const post = postIn(world, DOGPILE);
  const [discord, slack] = await world.cardsSay("Ratio 15");
  return { world, post, cards: { discord, slack } };
}

describe("a ratio card", () => {
  test("is made for a dogpile and for no other post, and nothing is written without a click", async () => {
    const world = await ratioWorld();
    postIn(world, DOGPILE, { author: "before_the_watch", createdAt: minutesAgo(10) });
    await world.startWith("score.remove on", "score.report on", "repeats.posts.remove on");
    const quiet = {
      popular: { upvoteRatio: 0.95 },
      few_comments: { commentCount: 19 },
      on_threshold: { score: 31 },
      stickied: { stickied: true },
      distinguished: { distinguished: "moderator" },
      already_locked: { locked: true },
      [MOD]: {},
    };
    for (const [author, figures] of Object.entries(quiet)) postIn(world, { ...DOGPILE, ...figures }, { author });
    world.site.corrupt(postIn(world, DOGPILE, { author: "no_share" }).fullname, { upvote_ratio: undefined });
    world.site.corrupt(postIn(world, DOGPILE, { author: "hidden" }).fullname, {
      hide_score: true,
      can_mod_post: false,
    });
    postIn(world, DOGPILE, { author: "piled_on" });
    postIn(world, { commentCount: 20, score: -3, upvoteRatio: 0.7 }, { author: "downvoted" });
    await nextReading(world);
    await nextReading(world);

    for (const chat of world.chats) {
      expect(
        chat
          .messages()
          .map(({ text }) => text.split("\n").slice(0, 2).join(" | "))
          .sort(),
      ).toEqual([
        "r/Plants · post by u/downvoted | Possible pile-on: 20 comments, no upvotes · 70% upvoted",
        "r/Plants · post by u/piled_on | Possible pile-on: Ratio 15 (60 comments, 4 upvotes) · 52% upvoted",
      ]);
      expect(chat.messages()[0]).toMatchObject({ buttons: ["Lock", "Dismiss", "Modnote", "Score", "More"] });
      // Only the author's line has been added.
      expect(chat.messages()[0].edits).toBeLessThanOrEqual(1);
      expect(chat.messages()[0].text).toMatch(/▁[▁-█]{10}█ comments over[\s\S]*not verdicts/);
      for (const line of ["/ratio", "/score piled_on"]) await world.ask(line, chat);
    }
    expect(world.writes()).toEqual([]);
  });

  test("is kept current, but not edited again until its pause is over", async () => {
    const { world, post } = await dogpiled();
    const shownAt = async () => (await world.rows("select shown_at from post_trends"))[0].shown_at;
    const postedAt = await shownAt();
    const [, { edits }] = await world.cardsSay(" karma");
    post.commentCount = 80;
    await world.rows("update post_trends set interval_ms = 1");
    await world.cardsSay("Ratio 20 (80 comments");
    // Fifteen polls, which at the usual pace is a minute.
    expect((await shownAt()) - postedAt).toBeGreaterThanOrEqual(15 * PACE.pollMs);
    post.score = 200;
    await world.cardsSay("now below the thresholds");
    world.site.deleteThing(post.fullname);
    expect((await world.cardsSay("has been deleted"))[1]).toMatchObject({
      edits: edits + 3,
      buttons: ["Modnote", "Score", "More"],
    });
    expect(world.slack.messages()).toHaveLength(1);
  });

  test("once dismissed comes back only when the comments have doubled", async () => {
    const { world, post, cards } = await dogpiled();
    await world.slack.click(cards.slack.id, "Dismiss");
    const [, { edits }] = await world.cardsSay("Dismissed by");
    post.commentCount = 119;
    await nextReading(world);
    expect(world.slack.messages()).toMatchObject([{ edits }]);
    post.commentCount = 120;
    await world.cardsSay("Ratio 30");
    await nextReading(world);
    for (const chat of world.chats) expect(chat.messages().map(({ buttons }) => buttons[0])).toEqual(["Undo", "Lock"]);
  });

  test.each(PLATFORMS)("locks once from %s, and Undo unlocks", async (platform) => {
    const { world, post, cards } = await dogpiled();
    const chat = world[platform];
    await chat.click(cards[platform].id, "Lock");
    await world.cardsSay("Locked by mod_one");
    expect(post.locked).toBe(true);
    expect((await (await chat.staleClick(cards[platform], "Lock")).reply()).text).toContain(
      "Already locked by mod_one",
    );
    await chat.click(cards[platform].id, "Undo");
    await world.cardsSay("Undone by mod_one");
    await nextReading(world);
    expect(world.writes()).toEqual([`lock ${post.fullname}`, `unlock ${post.fullname}`]);
    expect(chat.messages()).toMatchObject([{ buttons: expect.arrayContaining(["Lock"]) }]);
  });

  test("says who locked the post on Reddit", async () => {
    const { world, post } = await dogpiled();
    post.locked = true;
    world.site.logEntry({ subreddit: "Plants", action: "lock", moderator: MOD, targetFullname: post.fullname });
    await world.cardsSay(`Locked by u/${MOD} on Reddit`);
  });

  test("comes for a post that a moderator approved before the pile-on, but not with the switch off", async () => {
    const world = await (await ratioWorld()).startWith();
    const post = postIn(world, {});
    world.site.moderate(post.fullname, "approve", MOD);
    await nextReading(world);
    await world.ask("/config set ratio.enabled off");
    Object.assign(post, DOGPILE);
    postIn(world, DOGPILE);
    await world.settle();
    expect(await world.rows("select post_id from post_trends")).toEqual([{ post_id: post.fullname }]);
    await world.ask("/config reset ratio.enabled");
    await world.cardsSay("Ratio 15");
  });
});

describe("beside another check", () => {
  function repeatedPost(world) {
    const draft = { author: "spammer", title: "Buy my wonderful seeds today" };
    for (const subreddit of ["Other", "Third"]) postIn(world, {}, { ...draft, subreddit, createdAt: minutesAgo(5) });
    return postIn(world, {}, draft);
  }

  test("a dogpile neither revives a removal that a moderator stopped, nor shows its finding again", async () => {
    const world = await (await ratioWorld()).startWith("repeats.posts.remove on");
    const mend = world.reddit.faults.add({ match: /POST \/api\/remove/, respond: { status: 503 } });
    const post = repeatedPost(world);
    await world.slack.click((await world.card(world.slack, "may yet remove")).id, "Dismiss");
    await world.cardsSay("Dismissed by");
    Object.assign(post, DOGPILE);
    const [card] = await world.cardsSay("Ratio 15");
    expect(card.text).not.toContain("repeats");
    mend();
    await world.settle();
    expect(world.writes()).toEqual([]);
  });

  test("dismissing a dogpile does not excuse what is found afterwards", async () => {
    const world = await (await ratioWorld()).startWith("repeats.posts.remove on");
    const mend = world.reddit.faults.add({ match: /GET \/user/, respond: { status: 503 } });
    const post = Object.assign(repeatedPost(world), DOGPILE);
    await world.slack.click((await world.card(world.slack, "Ratio 15")).id, "Dismiss");
    await world.cardsSay("Dismissed by");
    mend();
    await world.cardsSay("Removed by Modroom");
    expect(world.slack.messages()).toHaveLength(2);
    expect(world.writes()).toEqual([`remove ${post.fullname}`]);
  });

  test("a lock leaves the other finding open", async () => {
    const world = await (await ratioWorld()).startWith();
    const post = repeatedPost(world);
    await world.cardsSay("3 repeats");
    Object.assign(post, DOGPILE);
    await world.slack.click((await world.card(world.slack, "Ratio 15")).id, "Lock");
    expect((await world.cardsSay("Locked by mod_one"))[0].buttons).toEqual([
      "Approve",
      "Remove",
      "Dismiss",
      "Modnote",
      "Score",
      "More",
    ]);
    expect(world.slack.messages()).toHaveLength(1);
  });
});

test("the channel is told once when young posts cannot be read although Reddit is otherwise well", async () => {
  const world = await (await ratioWorld()).startWith();
  const mend = world.reddit.faults.add({ match: /api\/info/, respond: { status: 503 } });
  postIn(world, {});
  await world.cardsSay("Modroom cannot follow young posts");
  mend();
  await world.cardsSay("Resolved");
  expect(world.slack.messages()).toHaveLength(1);
});

test("young posts are read 100 to a request, and one that is growing goes before those that are quiet", async () => {
  const world = await (await ratioWorld()).startWith("repeats.posts.enabled off");
  const posts = Array.from({ length: 250 }, () => postIn(world, {}));
  await nextReading(world);
  const readings = () =>
    world.reddit.requests.filter(({ path }) => path === "/api/info").map(({ params }) => params.id.split(","));
  // A round that was under way would give its hundred posts their short intervals back.
  const before = await world.whileLocked("chain:young-posts", async () => {
    await world.rows("update post_trends set read_at = now(), interval_ms = 3600000");
    return readings().length;
  });
  posts.at(-1).commentCount = 5;
  await expect
    .poll(() =>
      readings()
        .slice(before)
        .map(([first]) => first),
    )
    .toContain(posts.at(-1).fullname);
  expect(
    new Set(
      readings()
        .slice(before)
        .map((ids) => ids.length),
    ),
  ).toEqual(new Set([100]));
});

test("reply scores are read again in batches once they have settled, and then left alone", async () => {
  const world = await (await ratioWorld()).startWith();
  const replies = Array.from({ length: 150 }, () => world.comment("someone"));
  await world.settle();
  for (const reply of replies) {
    world.site.hide(reply.fullname);
    reply.score = 7;
  }
  world.site.deleteThing(replies[0].fullname);
  await world.rows("update items set created_at = now() - interval '26 hours' where kind = 'comment'");
  await expect
    .poll(() => world.rows("select count(*)::int from items where score = 7 and score_settled"))
    .toEqual([{ count: 150 }]);
  await world.settle();
  expect(
    world.reddit.requests.filter(({ path }) => path === "/api/info").map(({ params }) => params.id.split(",").length),
  ).toEqual([100, 50]);
});

describe.each(PLATFORMS)("in %s", (platform) => {
  test("/score gives a user's behaviour figures, brought up to date", async () => {
    const world = await ratioWorld();
    const { site } = world;
    const say = (parent, author, minutes = 60) =>
      site.comment({ parent: parent.fullname, author, body: "Hm", createdAt: minutesAgo(minutes) });
    const own = postIn(world, {}, { author: "guy", createdAt: minutesAgo(90) });
    for (const author of ["one", "two", "three", "guy", "AutoModerator", "modroom_bot", "Plants-ModTeam"])
      say(own, author);
    postIn(world, DOGPILE, { author: "guy", createdAt: minutesAgo(25 * 60) });
    const thread = postIn(world, {}, { author: "her", createdAt: minutesAgo(60 * 24 * 40) });
    say(thread, "guy", 60 * 24 * 31);
    const remark = say(thread, "other");
    const replies = [...Array.from({ length: 9 }, () => say(thread, "guy")), say(remark, "guy")];
    say(replies[0], "guy");
    say(replies[0], "her");
    say(replies[1], "bystander");
    say(replies[9], "other");
    await world.startWith();

    for (const { fullname } of [own, ...replies]) site.hide(fullname);
    await world.settle();
    own.score = 3;
    replies[0].score = 5;
    replies[1].score = -9;
    replies[1].userReports = [
      ["Rude", 2],
      [null, 1],
    ];
    const text = await world.ask("/score guy", world[platform]);
    expect(text).toContain("Last 24 hours: 1 post · Ratio 1.5 (3 comments, 2 upvotes)");
    expect(text).toContain("10 replies in other people's threads, 4 upvotes · Replies per upvote: 2.5 · worth a look");
    expect(text).toContain("Answered by the person replied to: 2 · by the OP: 1\nUser reports received: 3");
    expect(text).toMatch(/received: 3\n.*not verdicts.$/);

    world.reddit.faults.add({ match: /api\/info/, respond: { status: 503 } });
    expect(await world.ask("/score guy", world[platform])).toMatch(/may be out of date[\s\S]*Replies per upvote: 2.5/);
    expect(await world.ask("/score nobody_known", world[platform])).not.toMatch(/NaN|Infinity|Last 24|No posts/);
  });

  test("/ratio shows one post in any state, or ranks the day", async () => {
    const world = await ratioWorld();
    const ask = (rest = "") => world.ask(`/ratio ${rest}`, world[platform]);
    const old = (author, figures, minutes = 30) =>
      postIn(world, figures, { author, title: `By ${author}`, createdAt: minutesAgo(minutes) });
    const piled = old("piled_on", DOGPILE);
    old("piled_on", { commentCount: 0, score: 27 });
    old("asker", { commentCount: 300, score: 101, upvoteRatio: 0.95 });
    const sunk = old("sunk", { commentCount: 25, score: 0, upvoteRatio: 0.2 });
    old("yesterday", DOGPILE, 25 * 60);
    old("tiny", { commentCount: 3, score: 1 });
    const [hidden, deleted] = [old("hidden", DOGPILE), old("deleted", DOGPILE)];
    world.site.corrupt(hidden.fullname, { hide_score: true, can_mod_post: false, upvote_ratio: null });
    world.site.deleteThing(deleted.fullname);
    await world.startWith();

    const ranking = await ask();
    expect(ranking.match(/(?<=: By )\w+/g)).toEqual(["sunk", "piled_on", "asker"]);
    expect(ranking.match(/(?<=^u\/)\w+/gm)).toEqual(["sunk", "asker", "piled_on"]);
    expect(ranking).toContain("u/piled_on · 2 posts · Ratio 2 (60 comments, 30 upvotes)");
    expect(await ask(`link:https://redd.it/${piled.fullname.slice(3)}`)).toContain(
      "Ratio 15 (60 comments, 4 upvotes) · 52% upvoted",
    );
    expect(await ask(`link:${sunk.fullname}`)).toContain("25 comments, no upvotes · 20% upvoted");
    expect(await ask(`link:${hidden.fullname}`)).toContain(
      "unavailable while the score is hidden · upvoted share unavailable",
    );
    expect(await ask(`link:${deleted.fullname}`)).toContain("has been deleted");
    await world.ask("/config set ratio.minComments 500");
    expect(await ask("subreddit:Plants")).toContain("No post or user has drawn enough comments");
  });
});
