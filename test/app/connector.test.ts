import { describe, expect, test } from "vitest";
import { explainingWorld } from "../support/explanations.ts";
import { createWorld, GATEWAY, MOD } from "../support/world.ts";

const throughConnector = (options = {}) => createWorld({ route: "connector", ...options });
const cardsWith = ({ slack }, text) => slack.messages().filter((message) => message.text.includes(text));
const stored = async (world, { fullname }) => (await world.rows("select * from items where id = $1", [fullname]))[0];

describe("through the connector", () => {
  test("a comment gets one card whether its trigger comes twice, late or never, and a click removes it once", async () => {
    const world = await throughConnector({ subreddits: ["Plants", "Cacti"] });
    const { gateway, site, slack } = world;
    const deliveries = { twice: [0, 300], late: [2500], never: [] };
    for (const author of Object.keys(deliveries)) world.past(author, "x.x.x", { subreddit: "Cacti" });
    await world.startWith();
    gateway.deliveries = ({ type, author }) => (type === "CommentCreate" ? deliveries[author.name] : []);
    const [twice, late, never] = Object.keys(deliveries).map((author) =>
      world.comment(author, "Rude", { subreddit: "Cacti" }),
    );
    const cards = await Promise.all(Object.keys(deliveries).map((author) => world.card(slack, `u/${author}`)));
    expect(cards[2].text).toContain("0.60 (3 of 5");

    gateway.faults.otherwise = ({ body }) => {
      if (!body.includes('"remove"')) return undefined;
      gateway.faults.otherwise = () => undefined;
      return { afterHandling: true, drop: true };
    };
    await slack.click(cards[0].id, "Remove");
    site.moderate(late.fullname, "approve", MOD);
    await world.cardsSay("Removed by mod_one");
    await world.cardsSay(`Approved by u/${MOD}`);
    await gateway.delivered();
    await world.settle();
    expect(world.writes()).toEqual([`remove ${twice.fullname}`]);
    expect(cardsWith(world, "User Score")).toHaveLength(3);

    gateway.deliveries = () => [0];
    site.deleteThing(never.fullname);
    await expect.poll(async () => (await stored(world, never)).body).toBe("");
  });

  test("a thread that grows fast is reread for dropped triggers, without waiting for the next round", async () => {
    const world = await (await throughConnector()).startWith();
    const { gateway, site } = world;
    const putOff = `update pgboss.job set start_after = now() + interval '1 hour'
      where name = 'reconcile' and state = 'created' returning id`;
    await expect.poll(() => world.rows(putOff)).toHaveLength(1);
    const { fullname: parent } = site.post({ subreddit: "Plants", author: "host", title: "Match thread" });
    gateway.deliveries = ({ author }) => (author?.name === "unheard" ? [] : [0]);
    const dropped = site.comment({ parent, author: "unheard", body: "Goal" });
    for (let count = 0; count < 100; count++) site.comment({ parent, author: "AutoModerator", body: `${count}` });
    await expect.poll(() => stored(world, dropped)).toMatchObject({ author: "unheard" });
  });

  test("filters are named, a removal is not lost to another subreddit's view, and an old comment's edit is seen", async () => {
    const world = await throughConnector({ subreddits: ["Plants", "Cacti"] });
    const { site, gateway } = world;
    const [removed, old] = world.past("ann", "x.");
    await world.startWith();
    const [filtered, caught] = ["bob", "cid"].map((author) => world.comment(author, `By ${author}`));
    site.filter(filtered.fullname);
    site.spamFilter(caught.fullname);
    await world.cardsSay("filtered by AutoModerator");
    await world.cardsSay("filtered by Reddit's filters");

    // Leaves only the other subreddit to serve histories.
    gateway.uninstalled.add("Plants");
    await world.card(world.slack, "cannot read r/Plants");
    expect(await world.ask(`/repeats ${old.fullname}`)).toContain("repeat");
    expect(await stored(world, removed)).toMatchObject({ removed_by: MOD, body: "Old 0", revision: 0 });
    gateway.uninstalled.clear();
    await world.card(world.slack, "Resolved: Modroom cannot read r/Plants");

    await world.rows("update items set body = '', text_since = null, loaned_at = null where id = $1", [old.fullname]);
    site.edit(old.fullname, "Buy at shop.example");
    await expect.poll(() => stored(world, old)).toMatchObject({ body: "Buy at shop.example" });
    await world.settle();
    // The SDK gives no time for an edit. With no text to compare, the trigger and a thread's reading can each count it.
    const { revision } = await stored(world, old);
    expect(revision).toBeOneOf([1, 2]);
    site.edit(old.fullname, "Buy at other.example");
    await expect.poll(() => stored(world, old)).toMatchObject({ body: "Buy at other.example", revision: revision + 1 });
    await world.settle();
    expect(await stored(world, caught)).toMatchObject({ removed_by: "reddit" });
  });

  test("one failing part costs nothing else, and the bot leaves alone what Reddit's filter holds", async () => {
    const world = await throughConnector({ subreddits: ["Plants", "Cacti", "Ferns"] });
    const { site, gateway, slack, reddit } = world;
    for (const author of ["spammer", "troll"]) world.past(author, "x.x.x");
    const closed = site.post({ subreddit: "Plants", author: "ann", title: "Closed" });
    site.comment({ parent: closed.fullname, author: "bob", body: "Out of reach" });
    reddit.faults.add({ match: new RegExp(`comments/${closed.id}`), respond: { status: 500 } });
    site.subreddit("Ferns").moderators.push("gone_mod");
    site.setAccountState("gone_mod", "suspended");
    await world.startWith("score.report on subreddit:all", "queue.enabled off subreddit:all");
    expect((await world.card(slack, "cannot read r/Ferns")).text).toContain("Take any suspended one off the team");

    const held = world.comment("spammer", "Held");
    site.spamFilter(held.fullname);
    await expect.poll(async () => (await stored(world, held))?.removed_by).toBe("reddit");

    const mend = reddit.faults.add({ match: /Plants\/about\/log/i, respond: { status: 500 } });
    await world.card(slack, "cannot read r/Plants");
    const cursor = async () => (await world.rows("select cursor from activity_cursors where subreddit = 'plants'"))[0];
    const before = await cursor();
    let refused = false;
    gateway.faults.otherwise = ({ body }) => {
      if (refused || !body.includes('"report"')) return undefined;
      refused = true;
      return { respond: { status: 404 } };
    };
    const rude = world.comment("troll", "Rude");
    await world.card(slack, "Rude");
    expect(await cursor()).not.toEqual(before);
    // A score acts only once the mod log is read.
    expect(rude.modReports).toEqual([]);
    mend();
    await expect.poll(() => rude.modReports).toHaveLength(1);
    expect([refused, held.modReports]).toEqual([true, []]);
    await world.card(slack, "Resolved: Modroom cannot read r/Plants");

    const deleted = world.comment("cid", "Soon gone", { subreddit: "Cacti" });
    await expect.poll(() => stored(world, deleted)).toBeDefined();
    reddit.faults.add({ match: /api\/info/, respond: { status: 200, body: { data: { children: [] } } } });
    site.deleteThing(deleted.fullname);
    await expect.poll(() => stored(world, deleted)).toMatchObject({ deleted: true, body: "" });
  });

  test("each trouble gets one message with its remedy", async () => {
    const world = await throughConnector({ subreddits: ["Plants", "Cacti", "Ferns"] });
    const { gateway, slack } = world;
    const token = gateway.token;
    await expect(world.start({ REDDIT_CONNECTOR_TOKEN: "devvit_at_wrong" })).rejects.toThrow("Create a new App Token");
    await expect(world.start({ REDDIT_CONNECTOR_APP: "another-app" })).rejects.toThrow(
      "Check both, and that the app is installed",
    );
    gateway.endpointsGranted = false;
    await expect(world.start()).rejects.toThrow("has not granted external endpoints");
    gateway.endpointsGranted = true;

    world.site.setBotModerator("Cacti", false);
    await world.startWith();
    expect((await world.card(slack, "cannot read r/Cacti")).text).toContain("not installed there. Install it from");

    await gateway.onRedis("Plants", { chore: "wipe" });
    expect((await world.card(slack, "r/Plants may not have been checked")).text).toContain("was wiped");
    await gateway.onRedis("Ferns", { chore: "count", key: "log:head", by: 20_001 });
    expect((await world.card(slack, "r/Ferns may not have been checked")).text).toContain("latest 20,000 events");
    await world.settle();

    const mend = gateway.faults.add({ match: new RegExp(world.site.subreddit("Ferns").id), respond: { status: 500 } });
    await world.card(slack, "cannot read r/Ferns");
    mend();
    await world.card(slack, "Resolved: Modroom cannot read r/Ferns");

    gateway.token = "devvit_at_revoked";
    expect((await world.card(slack, "cannot read from Reddit")).text).toContain("Create a new App Token");
    gateway.token = token;
    await world.card(slack, "Resolved: Modroom cannot read from Reddit");
    await world.settle();
    expect(slack.messages()).toHaveLength(5);
  });

  test("what it lacks is said, and no rule acts on it", async () => {
    const world = await throughConnector();
    const { site, slack } = world;
    const checks = [
      {
        name: "Unpinned",
        kind: "submission",
        itemIs: [{ pinned: false }],
        actions: [{ kind: "report", content: "Not pinned" }],
      },
      { name: "Note", kind: "comment", actions: [{ kind: "usernote", type: "spamwarn", content: "Seen" }] },
    ];
    site.editWiki("Plants", "rules", JSON.stringify({ checks }, null, 1), MOD);
    await world.startWith("rules.wikiPage rules");
    await world.ask("/rules show");
    const notice = await world.card(slack, "do less through the connector");
    expect(notice.text).toMatch(/Line 8.*lacks profile pins.*Line \d+.*toolboxWrites/s);
    const status = await (await slack.command("/modroom status")).reply();
    expect(status.text).toContain("lacks: upvote shares");
    expect((await (await slack.click(status.id, "What it lacks")).reply()).text).toContain("Without share links");
    expect(await world.ask("/repeats reddit.com/r/Plants/s/abc123")).toContain("send the address that it leads to");

    const post = Object.assign(site.post({ subreddit: "Plants", author: "ann", title: "Hot take" }), {
      score: 0,
      commentCount: 40,
    });
    Object.assign(site.post({ subreddit: "Plants", author: "bob", title: "A question" }), {
      score: 1,
      commentCount: 400,
    });
    world.comment("cid");
    await world.card(slack, "/config set toolboxWrites on");
    expect(site.wikiPage("Plants", "usernotes")).toBeUndefined();
    await world.ask("/config set toolboxWrites on");
    world.comment("dee");
    await expect.poll(() => site.wikiPage("Plants", "usernotes")?.text).toContain("spamwarn");
    expect((await world.card(slack, "pile-on")).text).toContain("40 comments, no upvotes · voted down to 0");
    await world.settle();
    expect([cardsWith(world, "pile-on").length, post.modReports]).toEqual([1, []]);
  });
});

test("a team moves to the connector and back by its variables alone", async () => {
  const { world, asked } = await explainingWorld("pendingComment Please explain, {{author}}", "replyDuration 1h");
  const { site, slack, discord } = world;
  const oldBot = site.botName;
  await world.stop();
  for (const author of ["troll", "other"]) world.past(author, "x.x.x");
  await world.rows("update subreddits set backfilled = false, moderators = null, roster_read_at = null");
  await world.startWith("score.report on", "ignoreMods off");
  const open = world.comment("troll", "Rude");
  const card = await world.card(slack, "u/troll");
  await world.ask("/config set score.remove on");
  await world.ask("/config set score.removeThreshold 0.6");
  const removed = world.comment("other", "Rude too");
  const removal = await world.card(discord, "Removed by Modroom");
  const flow = await asked();
  await expect.poll(flow.comment).toBeDefined();
  await world.settle();
  const score = await world.ask("/score other");
  await world.stop();
  // As in a database from before the bot's name was kept.
  await world.rows("drop table bot_accounts, activity_cursors, thread_readings");
  await world.rows("delete from kysely_migration where name >= '0021'");

  const gateway = await world.reddit.startConnector(GATEWAY);
  const whileDown = world.comment("troll", "Rude while nobody looks");
  const cardsBefore = slack.messages().length;
  await world.start(gateway.env);
  // The comment that the old account reported counts, which puts this one below the threshold for removal.
  expect((await world.card(slack, "while nobody looks")).text).toContain("0.50 (3 of 6");
  await world.settle();
  expect((await world.ask("/score other")).split("\n").slice(0, 2)).toEqual(score.split("\n").slice(0, 2));
  expect(await world.rows("select name from bot_accounts where retired_at is not null")).toEqual([{ name: oldBot }]);

  await slack.click(card.id, "Approve");
  await discord.click(removal.id, "Undo");
  await expect.poll(() => [open, removed].map(({ approvedBy }) => approvedBy)).toEqual([site.botName, site.botName]);

  flow.reply("It is a fern that I grew from spores, and it took me three years to get it this far.");
  await expect
    .poll(() => site.commentsOn(flow.post.fullname).filter(({ stickied }) => stickied))
    .toMatchObject([{ author: site.botName, body: expect.stringContaining("grew from spores") }]);
  // The old account's request is not taken for a moderator stepping in, which would keep it in the inbox.
  await expect
    .poll(() => flow.conversation().archived && flow.conversation().messages.at(-1).author)
    .toBe(site.botName);
  await world.settle();
  // Nor is the old account's report one that needs a card.
  expect(slack.messages()).toHaveLength(cardsBefore + 1);
  expect(whileDown.modReports).toEqual([[expect.stringContaining("User Score 0.50"), site.botName]]);
  expect(cardsWith(world, `u/${oldBot}`)).toEqual([]);

  await world.stop();
  await world.start();
  world.comment("troll", "Rude on the old route");
  await world.card(slack, "on the old route");
  await world.settle();
  expect(slack.messages()).toHaveLength(cardsBefore + 2);
});
