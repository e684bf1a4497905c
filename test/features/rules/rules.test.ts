import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { confirmed } from "../../support/confirmed.ts";
import { hold } from "../../support/hold.ts";
import { createWorld, MOD, minutesAgo, PLATFORMS } from "../../support/world.ts";

const onWord = (word, actions, rest = {}) => ({
  name: word,
  kind: "comment",
  rules: [{ kind: "regex", criteria: [{ regex: `/${word}/` }] }],
  actions,
  ...rest,
});

async function paste(chat, rules, line = "/rules set") {
  const dialog = await (await chat.command(line)).openedDialog();
  return confirmed(chat, await dialog.submit({ Rules: typeof rules === "string" ? rules : JSON.stringify(rules) }));
}

async function worldWithRules(rules, ...settings) {
  const world = await createWorld({ hurried: ["rule-pages"] });
  await world.startWith(...settings);
  expect((await paste(world.discord, rules)).text).toContain("Version 1");
  return world;
}

const botComments = (world, { post }) =>
  world.site.commentsOn(post.fullname).filter(({ author }) => author === world.env.REDDIT_USERNAME);
const requestsTo = (world, part) => world.reddit.requests.filter(({ path }) => path.includes(part));

test.each(PLATFORMS)("in %s, rules are set, refused, tested, fired and shown", async (platform) => {
  const world = await createWorld({ hurried: ["rule-pages"] });
  const chat = world[platform];
  const blog = (subreddit, createdAt) =>
    world.site.post({
      subreddit,
      author: "blogger",
      title: `Article ${Math.random()}`,
      url: `https://blog.example/${Math.random()}`,
      createdAt,
    });
  for (let index = 0; index < 9; index++) blog("Elsewhere", minutesAgo(900 - index));
  const old = blog("Plants", minutesAgo(800));
  await world.startWith("repeats.posts.enabled off");
  expect(await world.ask("/rules show", chat)).toContain("has no rules");

  const RULES = `checks:
  - name: Never
    kind: submission
    rules: [{kind: history, criteria: [{window: 100, comment: '> 50%'}]}]
  - name: Self promo
    kind: submission
    rules: [{name: own site, kind: attribution}]
    actions: [{kind: report, content: '{{rules.ownsite.largestPercent}} to {{rules.ownsite.domainsDelim}}'}]`;
  const stale = await (await chat.command("/rules set")).openedDialog();
  expect((await paste(chat, `\`\`\`yaml\n${RULES}\n\`\`\``)).text).toContain("2 checks (2 on posts, 0 on comments)");
  expect((await (await stale.submit({ Rules: "checks: []" })).reply()).text).toContain(
    "set version 1 while you were editing",
  );

  const broken = RULES.replace("attribution", "sentiment").replace("> 50%", "most");
  const refusal = await paste(chat, broken);
  expect(refusal.text).toMatch(/Line 4, checks\[0\].*comment: Expected a comparison.*\nLine 7, .*no sentiment rule/);
  expect((await (await chat.click(refusal.id, "Reopen")).openedDialog()).fields[0].value).toBe(broken);

  const tested = await world.ask(`/rules test ${old.fullname}`, chat);
  expect(tested).toContain("Would trigger: Self promo");
  expect(tested).toMatch(/⚪ Never not triggered[\s\S]*🚩 Self promo triggered/);
  expect(tested).toContain("comments: 0 of 10 activities (0%; threshold > 50%)");
  expect(tested).toContain("100% to blog.example");
  await world.settle();
  expect([world.writes(), chat.messages()]).toEqual([[], []]);

  const post = blog("Plants");
  const card = await world.card(chat, "Modroom reported it");
  expect(card.text).toContain("blog.example is 11 of 11 activities (100%; threshold > 10%)");
  await world.settle();
  expect(world.writes()).toEqual([`report ${post.fullname}`]);
  expect(chat.messages()).toHaveLength(1);

  const ninth = platform === "discord" ? "version:9" : "9";
  expect(await world.ask(`/rules show ${ninth}`, chat)).toMatch(/no version 9/i);
  const shown = await (await chat.command("/rules show")).reply();
  expect(shown.text).toContain(`Version 1, set by ${chat.moderators[0].name}`);
  expect(shown.text).toContain("Self promo · posts → report");
  const { replies } = await chat.click(shown.id, "Get the file");
  await expect.poll(() => JSON.stringify(replies.map(({ text, files }) => [text, files]))).toContain("name: own site");
});

test("five rules and the repeats check share one request, and a longer window reads only the pages beyond", async () => {
  const five = [
    { kind: "attribution", criteria: [{ window: 100, threshold: "> 90%" }] },
    { kind: "recentActivity", window: 100, thresholds: [{ subreddits: ["Nowhere"] }] },
    { kind: "repeatActivity", window: 100 },
    { kind: "history", criteria: [{ window: 50, submission: "> 90%" }] },
    { kind: "regex", criteria: [{ regex: "/nothing/", window: 100 }] },
  ];
  const world = await worldWithRules([
    { name: "five", kind: "comment", condition: "OR", rules: five },
    {
      ...onWord("deep"),
      rules: [...onWord("deep").rules, { kind: "history", criteria: [{ window: 250, total: ">= 250" }] }],
    },
  ]);
  const thread = world.site.post({
    subreddit: "Elsewhere",
    author: "someone",
    title: "Old",
    createdAt: minutesAgo(9000),
  });
  for (const author of ["shallow", "deeper"])
    for (let index = 0; index < 400; index++)
      world.site.comment({ parent: thread.fullname, author, body: `${index}`, createdAt: minutesAgo(1000 - index) });
  world.comment("shallow", "A comment of quite a few words");
  world.comment("deeper", "A deep one");
  await world.cardsSay("250 of 250");
  await world.settle();
  expect([requestsTo(world, "/user/shallow").length, requestsTo(world, "/user/deeper").length]).toEqual([1, 3]);
});

test("every action reaches Reddit once and in order, although answers are lost", async () => {
  const world = await createWorld({ hurried: ["rule-pages"] });
  const { site, reddit } = world;
  const reason = site.addRemovalReason("Plants", "Spam", "No spam");
  const blob = (users) => deflateSync(JSON.stringify(users)).toString("base64");
  const notesPage = (users) =>
    JSON.stringify({ ver: 6, constants: { users: [MOD], warnings: ["ban"] }, blob: blob(users) });
  const earlier = { shop_keeper: { ns: [{ n: "lower case", t: 5, m: 0, w: 0, l: "" }] } };
  site.editWiki("Plants", "usernotes", notesPage(earlier), MOD);
  site.editWiki("Plants", "texts/spam", "Sorry, {{item.author}}.", MOD);
  await world.startWith();
  const actions = [
    { kind: "comment", content: "wiki:texts/spam", sticky: true, lock: true },
    { kind: "remove", spam: true, reasonId: reason.id, note: "By {{check}}" },
    { kind: "lock" },
    { kind: "flair", text: "Spam", css: "red" },
    { kind: "userflair", text: "Seller" },
    { kind: "ban", duration: 3, message: "Bye", reason: "Shop" },
    { kind: "usernote", type: "spamwarn", content: "Shop" },
    { kind: "modnote", type: "SPAM_WARNING", content: "Shop" },
    { kind: "alert", content: "Look at {{item.author}} @everyone" },
  ];
  const bytes = Buffer.from(`\ufeff${JSON.stringify([{ name: "Shop", kind: "submission", actions }])}`, "utf16le");
  const attached = await world.discord.command("/rules set", { file: { name: "rules.json", bytes } });
  expect((await confirmed(world.discord, attached)).text).toContain("Version 1");

  const lost = { times: 1, afterHandling: true, respond: { status: 500 } };
  for (const match of [/POST.*api\/comment/, /POST.*api\/friend/, /POST.*mod\/notes/])
    reddit.faults.add({ match, ...lost });
  // The first edit is held up, and a moderator's own gets in before it. The answer to the second is lost.
  const releaseEdit = hold(reddit, /POST.*wiki\/edit/, { times: 1 });
  reddit.faults.add({ match: /POST.*wiki\/edit/, ...lost });
  const post = site.post({ subreddit: "Plants", author: "Shop_Keeper", title: "Buy" });
  await expect.poll(() => requestsTo(world, "wiki/usernotes").length).toBeGreaterThan(0);
  site.editWiki(
    "Plants",
    "usernotes",
    notesPage({ ...earlier, another: { ns: [{ n: "meanwhile", t: 9, m: 0, w: 0, l: "" }] } }),
    MOD,
  );

  releaseEdit();
  const [card] = await world.cardsSay("added a mod note");
  await world.settle();
  expect(card.text).toContain("Look at Shop_Keeper @everyone");
  expect(card.pings).toEqual([]);
  expect(
    world
      .writes()
      .map((write) => write.split(" ")[0])
      .filter((name) => name !== "edit"),
  ).toEqual([
    "remove",
    "removal_reasons",
    "comment",
    "distinguish",
    "lock",
    "lock",
    "flair",
    "flair",
    "friend",
    "notes",
  ]);
  expect(post).toMatchObject({ locked: true, removalNote: "By Shop", flair: { text: "Spam" } });
  expect(botComments(world, { post })).toMatchObject([
    { body: expect.stringMatching(/^Sorry, Shop\\_Keeper\.\n\n---\n\n\*I am a bot/), stickied: true, locked: true },
  ]);
  expect(site.bans("Plants")).toMatchObject([{ user: "Shop_Keeper", days: 3 }]);
  expect(site.userFlair("Plants", "Shop_Keeper").text).toBe("Seller");
  const stored = JSON.parse(
    inflateSync(Buffer.from(JSON.parse(site.wikiPage("Plants", "usernotes").text).blob, "base64")),
  );
  expect(Object.entries(stored).map(([name, { ns }]) => [name, ...ns.map(({ n }) => n)])).toEqual([
    ["another", "meanwhile"],
    ["Shop_Keeper", "Shop", "lower case"],
  ]);
});

test("a file may spell a choice in any case, and put numbers and switches in quotes", async () => {
  const actions = [
    { kind: "Ban", duration: "7", dryRun: "false" },
    { kind: "REPORT", content: "other" },
  ];
  const world = await worldWithRules([onWord("shop", actions, { kind: "COMMENT", condition: "or" })]);
  // Reddit's quota of bans is a reason to wait.
  world.site.throttleWrites(/api\/friend/, { times: 1 });
  const comment = world.comment("seller", "shop");
  const ban = "select status, attempts from actions where request->>'type' = 'ban'";
  await expect.poll(() => world.rows(ban)).not.toEqual([]);
  await expect.poll(() => world.rows(ban)).not.toEqual([{ status: "pending", attempts: 0 }]);
  expect(await world.rows(ban)).toEqual([{ status: "pending", attempts: 1 }]);
  await world.rows("update pgboss.job set start_after = now() where data ? 'actionId' and state = 'created'");
  await expect.poll(() => comment.modReports).toEqual([["other", "modroom_bot"]]);
  await expect.poll(() => world.site.bans("Plants")).toMatchObject([{ user: "seller", days: 7 }]);
});

test("Toolbox notes are read as Toolbox shows them, and written so that it shows what was meant", async () => {
  const day = 86_400_000;
  const notesOn = (ageMs) => ({ ns: [{ n: "R&amp;D spam", t: Date.now() - ageMs, m: 0, w: 0 }] });
  const blob = deflateSync(JSON.stringify({ recent: notesOn(day), reformed: notesOn(400 * day) })).toString("base64");
  const authorIs = { userNotes: [{ type: "spamwarn", note: "R&D", search: "total", count: ">= 1 in 30 days" }] };
  const world = await worldWithRules([
    onWord("shop", [{ kind: "usernote", type: "ban", content: "Wrote <b> &copy" }], { authorIs }),
  ]);
  const page = { ver: 6, constants: { users: [MOD], warnings: ["spamwarn"] }, blob };
  world.site.editWiki("Plants", "usernotes", JSON.stringify(page), MOD);
  for (const author of ["reformed", "recent"]) world.comment(author, "shop");
  await world.settle();
  const stored = JSON.parse(
    inflateSync(Buffer.from(JSON.parse(world.site.wikiPage("Plants", "usernotes").text).blob, "base64")),
  );
  expect([stored.reformed, stored.recent].map(({ ns }) => ns.map(({ n }) => n))).toEqual([
    ["R&amp;D spam"],
    ["Wrote &lt;b> &amp;copy", "R&amp;D spam"],
  ]);
});

test("a permanent ban stays, a first usernote makes a closed page, and a missing permission is named", async () => {
  const world = await worldWithRules([
    onWord("shop", [
      { kind: "ban", duration: 3 },
      { kind: "usernote", type: "ban" },
      { kind: "userflair", text: "x" },
    ]),
  ]);
  world.site.setBotPermissions("Plants", ["posts", "access", "wiki"]);
  world.site.ban({ subreddit: "Plants", user: "seller", moderator: MOD });
  world.comment("seller", "shop");
  const [card] = await world.cardsSay('The bot needs the "Manage Flair" permission');
  expect(card.text).toContain("the author is already banned permanently");
  expect(card.text).toContain("added a Toolbox note");
  expect(requestsTo(world, "api/friend")).toEqual([]);
  expect(
    world
      .writes()
      .map((write) => write.split(" ")[0])
      .slice(0, 3),
  ).toEqual(["edit", "usernotes", "edit"]);
});

test("actions yield to observeOnly, a pause, dryRun and moderators, and what goes with a removal falls with it", async () => {
  const actions = [{ kind: "remove" }, { kind: "comment", content: "Removed" }, { kind: "ban" }];
  const world = await worldWithRules(
    [onWord("shop", actions), onWord("dry", actions, { dryRun: true })],
    "observeOnly on",
  );
  world.comment("observed", "shop");
  await world.cardsSay("Observe-only: Modroom would have removed it, commented and banned the author.");
  await world.ask("/config set observeOnly off");

  for (const chat of world.chats) expect(await world.ask("/modroom pause", chat)).toMatch(/^Paused|already paused, by/);
  world.comment("paused", "shop");
  await world.cardsSay("Paused: Modroom would have removed it");
  expect(await world.ask("/modroom status")).toContain("paused, by");
  expect(await world.ask("/modroom resume")).toContain("Resumed");
  expect(await world.ask("/modroom resume", world.discord)).toContain("not paused");
  expect([await world.ask("/modroom pause"), await world.ask("/modroom resume", world.discord)].join()).toMatch(
    /^Paused.*,Resumed/,
  );

  world.comment("dry_run", "dry");
  await world.cardsSay("It would remove it, comment, ban the author permanently, but this is a dry run.");

  // The moderator approves on Reddit while the bot is still looking at the item.
  const endOutage = world.reddit.faults.add({ match: /api\/info/, respond: { status: 503 } });
  const spared = world.comment("spared", "shop");
  await world.cardsSay("u/spared");
  world.site.moderate(spared.fullname, "approve", MOD);
  endOutage();
  await world.cardsSay(`Approved by u/${MOD}`);
  await world.settle();
  expect(world.writes()).toEqual([]);

  world.reddit.faults.add({
    match: /api\/remove/,
    times: 1,
    respond: { status: 403, body: { message: "Forbidden", error: 403 } },
  });
  world.comment("kept", "shop");
  await world.cardsSay("did not ban the author: the removal did not happen");
  expect(world.writes()).toEqual([]);
});

test("rules follow a wiki page, and a bad or foreign revision leaves the old ones in force", async () => {
  const world = await createWorld({ hurried: ["rule-pages"] });
  const edit = (rules, by = MOD) =>
    world.site.editWiki(
      "Plants",
      "botconfig/contextbot",
      typeof rules === "string" ? rules : JSON.stringify(rules),
      by,
    );
  await world.startWith("rules.wikiPage botconfig/contextbot");
  for (const card of await world.cardsSay("There is no such page"))
    expect(card.text).toContain("https://old.reddit.com/r/Plants/wiki/edit/botconfig/contextbot");
  edit("");
  await world.cardsSay("The page is empty");
  edit([onWord("first")]);
  await expect.poll(() => world.ask("/rules show")).toContain("Version 1");
  await world.cardsSay("Resolved");
  expect(await world.ask("/rules set")).toContain("come from its wiki page");

  edit("checks:\n  - name: x\n    kind: post");
  await world.cardsSay(
    'Line 3, checks[0].kind: Expected one of submission, comment, but found "post". Version 1 stays in force.',
  );
  edit([onWord("second", [{ kind: "ban" }])], "a_stranger");
  await world.cardsSay("u/a_stranger, who is not a moderator");
  world.comment("one", "first second");
  await world.cardsSay("Rules: first");

  edit([onWord("second")]);
  await expect.poll(() => world.ask("/rules show")).toContain(`Version 2, set by u/${MOD} on Reddit`);
  world.comment("two", "first second");
  await world.cardsSay("Rules: second");
  expect(world.writes()).toEqual([]);
});

test("the mod queue brings items to the rules as reports come in, and a failing Reddit only delays them", async () => {
  const checks = [
    { name: "Much reported", kind: "comment", itemIs: { reports: ">= 2" }, actions: [{ kind: "remove" }] },
    {
      name: "Held and new",
      kind: "submission",
      itemIs: { filtered: true },
      authorIs: { totalKarma: "< 10" },
      actions: [{ kind: "remove" }],
    },
  ];
  const world = await worldWithRules({ polling: ["modqueue"], checks }, "queue.enabled off");
  const { site } = world;
  await world.settle();
  const comment = world.comment("rude");
  site.report(comment.fullname, "Rude");
  await world.settle();
  expect(world.writes()).toEqual([]);
  site.report(comment.fullname, "Rude");
  await world.cardsSay("Removed by Modroom");

  world.reddit.faults.add({ match: /user\/fresh\/about/, times: 2, respond: { status: 503 } });
  site.account("fresh", { postKarma: 1, commentKarma: 0 });
  const post = site.post({ subreddit: "Plants", author: "fresh", title: "Hello" });
  site.filter(post.fullname);
  await expect.poll(world.writes).toEqual([`remove ${comment.fullname}`, `remove ${post.fullname}`]);
});

test("modroom rules check needs no database, and the schema for editors agrees with it", async () => {
  const folder = mkdtempSync(join(tmpdir(), "modroom-rules-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const modroom = (...words) =>
    new Promise((resolve) =>
      execFile(process.execPath, ["dist/src/cli/main.js", "rules", ...words], { env: {} }, (error, out, err) =>
        resolve({ code: error?.code ?? 0, text: out + err }),
      ),
    );
  const check = (name, rules) => {
    writeFileSync(join(folder, name), JSON.stringify(rules, null, 1));
    return modroom("check", join(folder, name));
  };
  const [good, bad] = [
    [onWord("a", [{ kind: "ban", duration: 3 }])],
    [onWord("a", [{ kind: "ban", duration: "long" }])],
  ];
  expect(await check("good.json", good)).toEqual({ code: 0, text: expect.stringContaining("is valid: 1 check") });
  expect(await check("bad.json", bad)).toEqual({
    code: 1,
    text: expect.stringContaining("Line 18, [0].actions[0].duration: Expected a number"),
  });
  expect(await modroom("check", join(folder, "none"))).toEqual({
    code: 1,
    text: expect.stringContaining("no such file"),
  });

  const schema = z.fromJSONSchema(JSON.parse((await modroom("schema")).text));
  const pulling = { runs: ["wiki:a", { checks: [{ path: "wiki:b" }, onWord("a", [{ path: "wiki:c" }])] }] };
  expect([good, bad, pulling].map((file) => schema.safeParse(file).success)).toEqual([true, false, true]);
  expect(await check("pulling.json", pulling)).toEqual({
    code: 0,
    text: expect.stringMatching(/apart from the wiki pages.*\n.*Line 3.*wiki:a was not read.*\n.*wiki:b.*wiki:c/s),
  });
});

test("each source keeps its own delay, and two checks that want the same comment make one", async () => {
  const greet = (name) => ({
    checks: [{ name, kind: "submission", card: false, actions: [{ kind: "comment", content: "Please add flair" }] }],
  });
  const late = {
    name: "No flair",
    kind: "submission",
    itemIs: { source: "poll:unmoderated", link_flair_text: false },
    actions: [{ kind: "remove" }],
  };
  const world = await worldWithRules({
    polling: ["newSub", { pollOn: "unmoderated", delayUntil: 6 }],
    runs: [greet("One"), greet("Two"), { checks: [late] }],
  });
  // However long the author takes, the second look comes after the flair.
  const releaseLooks = hold(world.reddit, /api\/info/);
  const [mended, bare] = ["mends", "ignores"].map((author) =>
    world.site.post({ subreddit: "Plants", author, title: `By ${author}` }),
  );
  await expect.poll(() => botComments(world, { post: mended })).toHaveLength(1);
  mended.flair = { text: "Help" };
  releaseLooks();
  await world.cardsSay("Removed by Modroom");
  await world.settle();
  expect(world.writes().sort()).toEqual(
    [`comment ${mended.fullname}`, `comment ${bare.fullname}`, `remove ${bare.fullname}`].sort(),
  );
  expect(requestsTo(world, "api/remove")[0].at - bare.createdAt).toBeGreaterThan(5000);
});
