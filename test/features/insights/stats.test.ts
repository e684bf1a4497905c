import { expect, test } from "vitest";
import { createWorld, MOD } from "../../support/world.ts";

async function click(world, chat, about, label, effect) {
  const card = await world.card(chat, about);
  await chat.click(card.id, label);
  await expect.poll(() => chat.messages().find(({ id }) => id === card.id).text).toContain(effect);
  await world.settle();
}

async function expectAnswer(world, line, ...parts) {
  for (const chat of world.chats) {
    const answer = await world.ask(line, chat);
    for (const part of parts) expect(answer).toContain(part);
  }
}

test("comments, posts and clicks become the answers of /config try and /stats", async () => {
  const world = await createWorld();
  const { discord, slack, site } = world;
  const pasts = {
    mild_removed: "xx...",
    mild_approved: "xx...",
    bad_removed: "xxx..",
    bad_unremoved: "xxx..",
    bad_unapproved: "xxx..",
    bad_filtered: "xxxx.",
    low_removed: "x....",
    spotless: ".....",
  };
  for (const [author, pattern] of Object.entries(pasts)) world.past(author, pattern);
  await world.startWith();
  await expectAnswer(
    world,
    "/config try score.alertThreshold 0.6",
    "Too little data: no comments from the last 30 days",
  );
  await expectAnswer(world, "/stats", "No new cards", "Open now: none", "nobody who commented has one yet");

  const comments = Object.fromEntries(Object.keys(pasts).map((author) => [author, world.comment(author).fullname]));
  const post = site.post({ subreddit: "Plants", author: "piled_on", title: "A take" });
  Object.assign(post, { commentCount: 60, score: 5, upvoteRatio: 0.52 });
  await world.cardsSay("Ratio 15");
  await click(world, discord, "u/mild_removed", "Remove", "Removed by");
  await click(world, slack, "u/mild_approved", "Approve", "Approved by");
  await click(world, slack, "u/bad_unremoved", "Remove", "Removed by");
  await click(world, slack, "u/bad_unremoved", "Undo", "Undone by");
  await click(world, discord, "u/bad_unapproved", "Approve", "Approved by");
  await click(world, discord, "u/bad_unapproved", "Undo", "Undone by");
  site.moderate(comments.bad_removed, "remove", MOD);
  site.moderate(comments.low_removed, "remove", MOD);
  site.moderate(comments.bad_filtered, "remove", "AutoModerator");
  // The post recovers, and must still count for its worst reading.
  Object.assign(post, { commentCount: 70, score: 500, upvoteRatio: 0.9 });
  await world.rows("update post_trends set interval_ms = 1");
  await world.cardsSay("now below the thresholds");
  await click(world, slack, "u/piled_on", "Lock", "Locked by");
  const writes = world.writes();

  await expectAnswer(
    world,
    "/config try SCORE.alertthreshold 60%",
    "Trying score.alertThreshold 0.6 in r/Plants (now 0.4)",
    "Would have flagged 4 instead of 6.",
    "Too little data to rely on: only 8 comments",
    "Your team removed 1 of those, approved 0, left 3 (1 of them removed automatically",
    "1 removal would have been missed.",
    "Of the 2 that it drops, your team removed 1, approved 1, left 0.",
    "It catches 1 of your team's 3 removals (33%; now 67%).",
    "Replayed 8 comments from the last 1 minute, which is as far back as the data goes.",
  );
  await expectAnswer(
    world,
    "/config try score.alertThreshold 0.2",
    "7 instead of 6",
    "1 that it adds, your team removed 1",
  );
  await expectAnswer(world, "/config try score.removeThreshold 0.8", "removed 1 instead of 4", "score.remove is off.");
  await expectAnswer(world, "/config try ratio.minComments 65", "flagged 0 instead of 1", "missed, and 1 lock.");
  await expectAnswer(world, "/config try ratio.threshold 14", "flagged 1, the same as now", "locked 1");
  await expectAnswer(world, "/config try score.window 20", "cannot tell", "These can be tried: score.alertThreshold");
  await expectAnswer(world, "/config try score.alertTreshold 1", "The nearest is score.alertThreshold. These can be");
  await expectAnswer(world, "/config try ratio.threshold lots", 'not "lots"');
  await expectAnswer(
    world,
    "/stats",
    "7 cards",
    "Score: 6 cards · 67% agreed (2 of 3) · 3 open",
    "Ratio: 1 card · 100% agreed (1 of 1)",
    "(4 decisions)",
    "Cards by day",
    "Open now: 3, the oldest for",
    "User Scores of 8 users, at their latest comment: 1 at 0",
    "0.2+ 1 ████\n0.3+ 0\n0.4+ 2 ███████\n0.5+ 0\n0.6+ 3 ██████████\n",
    "Agreed means",
  );
  expect(await world.rows("select key from settings")).toEqual([]);
  expect(world.writes()).toEqual(writes);

  for (const [chat, value] of [
    [discord, "> 4"],
    [slack, "> 5"],
  ]) {
    const answer = await world.ask(`/config try repeats.posts.threshold "${value}" subreddit:plants`, chat);
    expect(await world.ask(answer.split("To apply it: ")[1], chat)).toContain(`is now ${value} in r/Plants`);
  }
});

test("a month of several subreddits, whose texts are gone, and a digest of it", async () => {
  const world = await (await createWorld({ subreddits: ["Plants", "Ferns", "Moss"] })).startWith(
    "score.alertThreshold 0.9 subreddit:Moss",
  );
  const person = { kind: "reddit", name: MOD };
  let next = 0;
  async function seed(
    count,
    subreddit,
    daysAgo,
    removedOfTen,
    { outcome, by = person, afterMinutes = 10, checks = [] } = {},
  ) {
    const ids = Array.from({ length: count }, () => `t1_seed${next++}`);
    const at = new Date(Date.now() - daysAgo * 86_400_000);
    const decidedAt = new Date(+at + afterMinutes * 60_000);
    const each = (statement, ...values) => world.rows(`${statement} from unnest($1::text[]) as item`, [ids, ...values]);
    await each(
      `insert into items (id, kind, subreddit, created_at, body, permalink, post_id, deleted, listed)
       select item, 'comment', $2, $3, '', '', 't3_0', false, true`,
      subreddit,
      at,
    );
    await each("insert into measurements select item, 'score', $2, $3", { counted: 10, removed: removedOfTen }, at);
    if (outcome)
      await each(
        "insert into verdicts (item_id, outcome, actor, undo, at) select item, $2, $3, false, $4",
        outcome,
        by,
        decidedAt,
      );
    if (checks.length > 0) await each("insert into cases (item_id) select item");
    const events = checks.map((check) => [at, { type: "found", finding: { check, alert: true, evidence: [] } }]);
    if (outcome) events.push([decidedAt, { type: "verdict", outcome, by, undo: false }]);
    for (const event of events)
      await world.rows(
        "insert into case_events (case_id, at, event) select id, $2, $3 from cases where item_id = any($1)",
        [ids, ...event],
      );
    return ids;
  }
  await seed(37, "Plants", 20, 7, { outcome: "removed", checks: ["score"] });
  await seed(2, "Ferns", 3, 6, { outcome: "approved", checks: ["score", "queue"], afterMinutes: 200 });
  await seed(1, "Ferns", 3, 6, { outcome: "removed", by: { kind: "check", name: "score" } });
  await seed(1, "Ferns", 3, 6, { outcome: "removed", by: { kind: "reddit", name: "Anti-Evil Operations" } });
  const copies = await seed(12, "Plants", 5, 5, { outcome: "removed" });
  const others = await seed(43, "Plants", 5, 4);
  await seed(6, "Plants", 5, 9, { outcome: "removed", by: { kind: "filter", name: "AutoModerator" }, afterMinutes: 0 });
  await seed(9, "Plants", 31, 9, { outcome: "removed", checks: ["score"] });
  await seed(5, "Moss", 2, 9, { outcome: "removed", checks: ["rules:Self promo", "rules:@everyone *links*"] });
  for (const name of ["C", "D", "E"]) await seed(1, "Moss", 2, 0, { outcome: "approved", checks: [`rules:${name}`] });
  for (const [members, dismissedBy] of [
    [copies, null],
    [others.slice(0, 3), person],
    [others.slice(3, 6), null],
  ]) {
    await world.rows(
      `with campaign as (insert into campaigns (shown, dismissed_by, opened_at) values (true, $2, now() - interval '5 days') returning id)
       insert into card_items (source, card_id, item_id) select 'campaign', id, unnest($1::text[]) from campaign`,
      [members, dismissedBy],
    );
  }

  await expectAnswer(
    world,
    "/config try score.alertThreshold 0.6 subreddit:all",
    "Would have flagged 41 instead of 96.\nYour team removed 37 of those, approved 2, left 2 (2 of them",
    "12 removals would have been missed.",
    "from the last 20 days, which is as far back as the data goes. Left out: 6 that",
    "they keep their own value: r/Moss.",
    "0.6 subreddit:all",
  );
  await expectAnswer(world, "/config try score.alertThreshold 1 subreddit:moss", "(now 0.9)", "flagged 0 instead of 5");
  await expectAnswer(world, "/config try score.alertThreshold 1", "Several subreddits are watched");
  for (const key of ["report", "remove"]) await world.ask(`/config set score.${key} on subreddit:Ferns`);
  await expectAnswer(
    world,
    "/config try score.removeThreshold 0.3 subreddit:all",
    "off in 2 of",
    "set would refuse this",
  );
  await expectAnswer(
    world,
    "/stats",
    "50 cards\nScore: 39 cards · 95% agreed (37 of 39)\nRules: 8 cards · 63% agreed (5 of 8)",
    "↳ @everyone *links*: 5 cards · 100% agreed (5 of 5)\n↳ Self promo: 5 cards",
    "↳ and 2 more\nCampaigns: 3 cards · 50% agreed (1 of 2) · 1 open\nQueue: 2 cards · 0% agreed (0 of 2)",
    "half within 10 min, 9 in 10 within 10 min (47 decisions)",
    "Open now: 1, the oldest for 5 d",
  );
  await expectAnswer(
    world,
    "/stats subreddit:r/ferns days:7",
    "The last 7 days in r/Ferns\n2 cards",
    "half within 3 h",
    "Open now: none",
  );
  expect(await world.ask("/stats 4")).toMatch(/^The last 4 days\n10 cards[\s\S]*Open now: 1/);
  expect(await world.ask("/stats moss 4")).toContain("4 days in r/Moss\n8 cards");
  const weeks = [...(await world.ask("/stats 90")).matchAll(/^ ?\d+ \w{3} [ ·▁-█]{7} (\d+)$/gm)];
  expect(weeks.reduce((sum, [, total]) => sum + Number(total), 0)).toBe(59);
  await expectAnswer(world, "/stats subreddit:all days:40", "59 cards");
  await expectAnswer(world, "/stats days:0", "from 1 to 90");

  async function tick() {
    const calledAt = new Date();
    const hurry = "update pgboss.job set start_after = now() where name = 'digest' and start_after > now()";
    const done = "select from pgboss.job where name = 'digest' and state = 'completed' and started_on > $1";
    await expect.poll(() => world.rows(hurry).then(() => world.rows(done, [calledAt]))).not.toEqual([]);
    await world.drain();
  }
  const digests = () => world.chats.map((chat) => chat.messages().filter(({ text }) => text.includes("Daily digest")));
  await seed(2, "Plants", 0.5, 7, { outcome: "removed", checks: ["score"] });
  await tick();
  expect(digests()).toEqual([[], []]);
  // Whichever zone is not about to change its date.
  const zone = new Date().getUTCHours() % 23 === 0 ? "Asia/Tokyo" : "UTC";
  const time = new Date().toLocaleTimeString("en-GB", { timeZone: zone, timeStyle: "short" });
  for (const setting of [`timeZone ${zone}`, `time ${time}`, "enabled on"])
    expect(await world.ask(`/config set digest.${setting} subreddit:all`)).toContain("is now");
  await tick();
  await world.stop();
  await world.start();
  await tick();
  for (const shown of digests()) {
    expect(shown).toMatchObject([{ edits: 0, pings: [] }]);
    expect(shown[0].text).toMatch(
      /last 24 hours\n.*r\/Plants.*\n2 cards\nScore: 2 cards · 100% agreed[\s\S]*Open now: 1/,
    );
  }
});
