import { expect, test, vi } from "vitest";
import { confirmed } from "../../support/confirmed.ts";
import { BOT, explainingWorldWith } from "../../support/explanations.ts";
import { placesOf } from "../../support/places.ts";
import { runModroom, scratchFolder } from "../../support/process.ts";
import { createWorld, MOD, minutesAgo, worldWithCard } from "../../support/world.ts";

const DAY = 1440;

const vanishes = (world, marker) => expect.poll(() => placesOf(world, marker), { interval: 700 }).toEqual([]);

async function authorIdOf(world, { fullname }) {
  const [{ id }] = await world.rows("select author_id as id from items where id = $1", [fullname]);
  expect(id).toMatch(/^t2_/);
  return id;
}

/** Runs one round of a recurring job now, and waits for its end. */
async function round(world, name) {
  const hurry = `update pgboss.job set start_after = now() where name = $1 and state = 'created' returning id`;
  const job = await vi.waitUntil(async () => (await world.rows(hurry, [name]))[0], 45_000);
  await expect
    .poll(() => world.rows("select state from pgboss.job where id = $1", [job.id]))
    .toEqual([{ state: "completed" }]);
}

async function pass(world, time, columns) {
  for (const [table, column] of columns.map((name) => name.split(".")))
    await world.rows(
      `select from items order by id for no key update; update ${table} set ${column} = ${column} - interval '${time}'`,
    );
}

const TEXT_CLOCKS = [
  "items.text_since",
  "items.loaned_at",
  "actions.text_since",
  "explanations.text_since",
  "author_histories.fetched_at",
  "author_notes.read_at",
  "verdicts.reason_since",
];

const RULES = {
  checks: [
    {
      name: "Shop",
      kind: "comment",
      rules: [{ name: "shop", kind: "regex", criteria: [{ regex: "/shop \\w+/" }] }],
      actions: [
        { kind: "alert", content: "{{item.author}} wrote {{item.title}}" },
        { kind: "comment", content: "{{item.author}}, you wrote {{item.title}}" },
        { kind: "modnote", content: "Wrote {{item.title}}" },
      ],
    },
  ],
};

/** Takes a user and their words through every feature. Returns all that holds those words on Reddit. */
async function plant({ world, asked }, author, words, sentence) {
  const { site, slack } = world;
  site.setUserFlair("Plants", author, { text: `${words}flair` });
  const elsewhere = site.post({
    subreddit: `u_${author}`,
    author,
    title: `${words} profile`,
    createdAt: minutesAgo(900),
  });
  const url = `https://www.reddit.com/user/${author}/`;
  const plug = site.post({ subreddit: "Ferns", author, title: "Follow me", url, createdAt: minutesAgo(800) });
  const past = world.past(author, "x.x.x");
  const flow = await asked({ author, title: `My ${words}`, body: `About ${words}`, flair: { text: words } });
  flow.reply(`Because of ${words}`);
  await expect.poll(flow.state).toMatchObject({ text: `Because of ${words}`, tasks: [] });

  const answer = site.comment({ parent: flow.post.fullname, author: `guest_${words.at(-1)}`, body: "Nice" });
  site.report(answer.fullname, "Dull");
  // What cards show beside an item: a picture, a filter's reason, a mod note, a parent and an original.
  site.addModNote({ subreddit: "Plants", user: author, operator: MOD, note: `Said ${words}` });
  const pictured = world.comment(author, `${words} pictured\nhttps://preview.redd.it/${words}.png`);
  site.filter(pictured.fullname, { details: `Matched ${words}` });
  const guest = `guest_${words.at(-1)}`;
  site.report(site.comment({ parent: pictured.fullname, author: guest, body: "Quite" }).fullname, "Dull");
  const crosspost = { subreddit: "Plants", author: MOD, title: "Seen elsewhere", crosspostOf: elsewhere.fullname };
  site.report(site.post(crosspost).fullname, "Dull");
  for (const text of [`“Matched ${words}”`, `Said ${words}`, `${author}: “${words} pictured`, `“${words} profile”`])
    await world.cardsSay(text);
  const copies = [1, 2, 3].map(() => world.comment(author, `${words} ${sentence}`));
  const echoes = [1, 2].map((n) => world.comment(`echo_${words.at(-1)}${n}`, `${words} ${sentence}`));
  const shop = world.comment(author, `See my shop ${words}`);
  await world.cardsSay(`${author} wrote See my shop`);
  await world.settle();
  site.report(shop.fullname, `Says ${words}`);
  await world.cardsSay(`Says ${words}`);

  const card = slack.messages().find(({ text }) => text.includes("3 repeats") && text.includes(author));
  const menu = await (await slack.click(card.id, "More")).reply();
  const dialog = await (await slack.click(menu.id, "Ban")).openedDialog();
  const banned = await (await dialog.submit({ "Message to the user": `You wrote ${words}` })).reply();
  expect(banned.text).toContain("banned the author");
  // A new report on a closed case leaves an older card behind.
  await slack.click(card.id, "Approve");
  await expect.poll(world.writes).toContain(`approve ${copies[2].fullname}`);
  await world.settle();
  site.report(copies[2].fullname, `Again ${words}`);
  await world.cardsSay(`Again ${words}`);
  await world.settle();
  const things = [elsewhere, plug, ...past, flow.post, ...copies, ...echoes, shop, pictured];
  return { things, flow, echoes, elsewhere };
}

test("users' text and names leave the database, the cards and the log on deletion, on forget and with age", async () => {
  const explaining = await explainingWorldWith(["erasure", "deletions"], "replyDuration 1h");
  const { world } = explaining;
  const { site } = world;
  await world.ask("/config set channel.floodLimit 0");
  const dialog = await (await world.discord.command("/rules set")).openedDialog();
  expect((await confirmed(world.discord, await dialog.submit({ Rules: JSON.stringify(RULES) }))).text).toContain(
    "Version 1",
  );
  const everywhere = expect.arrayContaining([
    ...["body", "title", "comparable", "traits", "flair_text"].map((column) => `items.${column}`),
    ...["campaign_texts.comparable", "explanations.state", "actions.request", "case_events.event"],
    ...["queue_entries.sightings", "author_notes.text", "verdicts.reason", "discord", "slack"],
  ]);
  const noPacing = () =>
    world.rows(
      "update parked_jobs set run_at = now(); update pgboss.job set start_after = now() where name like 'card-%' and state = 'created'",
    );
  const pacing = setInterval(() => noPacing().catch(() => {}), 500);
  try {
    // Deletion: of what is on open cards, and then of the account.
    const leaver = await plant(
      explaining,
      "Name_Leaver",
      "wordsa",
      "is the finest soil that money can buy this spring",
    );
    expect(await placesOf(world, "wordsa")).toEqual(everywhere);
    const survivor = world.comment("Name_Leaver", "Still here");
    site.report(survivor.fullname, "Rude");
    await world.cardsSay("Still here");
    for (const thing of leaver.things) site.deleteThing(thing.fullname);
    await world.cardsSay("Deleted by its author");
    // The rest is on no card, and is missed when the profile is next read.
    await world.rows("delete from author_histories");
    await world.ask(`/repeats ${survivor.fullname}`);
    site.setUserFlair("Plants", "Name_Leaver", null);
    await vanishes(world, "wordsa");
    expect(await placesOf(world, "name_leaver")).toEqual(expect.arrayContaining(["items.author", "discord"]));
    const leaverId = await authorIdOf(world, survivor);
    site.deleteAccount("Name_Leaver");
    await vanishes(world, `name_leaver|${leaverId}`);
    expect((await world.card(world.slack, "Still here")).text).toContain("by [deleted]");

    // Forget, while polls and the mod queue go on showing it all.
    const forgotten = await plant(
      explaining,
      "Name_Forgotten",
      "wordsb",
      "watering cans shipped free worldwide if you order by midnight on the last day of the month",
    );
    for (const echo of forgotten.echoes) site.deleteThing(echo.fullname);
    expect(await placesOf(world, "wordsb")).toEqual(everywhere);
    const forgottenId = await authorIdOf(world, forgotten.flow.post);
    const forget = runModroom(["forget", "https://www.reddit.com/user/name_forgotten/"], {
      DATABASE_URL: world.databaseUrl,
    });
    expect([await forget.exited, forget.output]).toEqual([
      0,
      expect.stringMatching(/Erased u\/name_forgotten: 13 posts.*\n\d+ cards[\s\S]*backups/),
    ]);
    await vanishes(world, `wordsb|name_forgotten|${forgottenId}`);

    // Age.
    const aged = await plant(
      explaining,
      "Name_Aged",
      "wordsc",
      "our greenhouse kits beat every rival in both price and looks, whatever the weather does",
    );
    await pass(world, "47 hours", TEXT_CLOCKS);
    await round(world, "erasure");
    expect(await placesOf(world, "wordsc")).toEqual(everywhere);
    const posted = world.chats.map((chat) => chat.messages().length);
    await pass(world, "61 minutes", TEXT_CLOCKS);
    await vanishes(world, "wordsc");
    await world.settle();
    expect(await placesOf(world, "words[abc]|name_leaver|name_forgotten")).toEqual([]);
    expect(world.chats.map((chat) => chat.messages().length)).toEqual(posted);
    await world.cardsSay("Its text is no longer kept here");

    // The explanation runs on, and its comment keeps the author's words.
    site.moderate(aged.flow.post.fullname, "approve", MOD);
    await aged.flow.reaches("safe");
    expect(aged.flow.comment()).toMatchObject({ author: BOT, body: expect.stringContaining("Because of wordsc") });
  } finally {
    clearInterval(pacing);
  }
}, 240_000);

test("erased text comes back for a check or a new report only, and pruning repeats nothing", async () => {
  const { world, comment, cards } = await worldWithCard({ hurried: ["erasure"] });
  const { site, slack } = world;
  const text = "Please have a look at my channel";
  world.comment("parrot", text);
  world.comment("parrot", text);
  const weekOld = world.comment("quiet", "Written a week ago", { createdAt: minutesAgo(7 * DAY) });
  await world.settle();
  await pass(world, "3 days", TEXT_CLOCKS);
  await vanishes(world, "my channel|a week ago|Rude again");

  world.comment("parrot", text);
  site.report(weekOld.fullname, "Rude");
  await world.cardsSay("3 repeats found");
  await world.cardsSay("Written a week ago");
  await world.settle();
  const copies = "select count(*)::int from items where body like '%my channel'";
  expect(await world.rows(copies)).toEqual([{ count: 3 }]);
  await pass(world, "61 minutes", TEXT_CLOCKS);
  await expect.poll(() => world.rows(copies)).toEqual([{ count: 1 }]);

  // A hundred days on, with enough newer comments that polls no longer reach the old ones.
  await world.ask("/config set score.window 5");
  await slack.click(cards.slack.id, "Remove");
  await world.cardsSay("Removed by");
  await world.settle();
  await world.stop();
  await world.rows(`insert into items (id, kind, subreddit, created_at, body, permalink, post_id, deleted, listed)
    select 't1_filler' || n, 'comment', 'Plants', now() + interval '99 days', '', '', 't3_0', false, true from generate_series(1, 201) n`);
  const history = ["items.created_at", "cases.opened_at", "case_events.at", "actions.created_at", "verdicts.at"];
  const others = ["measurements.measured_at", "card_messages.attempted_at", "subreddits.watched_since"];
  await pass(world, "100 days", [...TEXT_CLOCKS, ...history, ...others]);
  const [writes, posted] = [world.writes(), slack.messages().length];
  for (const thing of [...site.commentsOn(comment.post.fullname)]) {
    thing.createdAt = new Date(+thing.createdAt - 100 * DAY * 60_000);
    if (thing !== weekOld) site.hide(thing.fullname);
  }
  await world.start();
  await round(world, "erasure");
  await round(world, "housekeeping");
  const left = await world.rows(`select (select array_agg(item_id) from cases) as cases,
    (select count(*)::int from measurements) as measurements, (select count(*)::int from actions) as actions,
    (select count(*)::int from card_messages) as messages, (select count(*)::int from items where author = 'troll') as scored,
    (select count(*)::int from verdicts where at < now() - interval '50 days') as verdicts`);
  // The reported comment is still in the mod queue. Of the troll's four removals, the oldest has left the window.
  expect(left).toEqual([
    { cases: [weekOld.fullname], measurements: 0, actions: 0, messages: 2, scored: 5, verdicts: 3 },
  ]);
  expect(await world.ask("/score troll")).toContain("3 of 5");
  expect((await (await slack.click(cards.slack.id, "Undo")).reply()).text).toContain("no record of this card");
  await world.settle();
  expect([world.writes(), slack.messages().length]).toEqual([writes, posted]);
});

test("forget refuses what is no user, makes no database, and joins the embedded one of a running service", async () => {
  const folder = scratchFolder();
  const forget = async (user) => {
    const run = runModroom(["forget", user], {}, folder);
    return [await run.exited, run.output];
  };
  expect(await forget("r/Plants")).toEqual([1, expect.stringContaining("is not a Reddit user")]);
  expect(await forget("u/troll")).toEqual([1, expect.stringContaining("There is no database")]);

  const world = await createWorld();
  world.past("troll", "x.x.x");
  await runModroom(["start"], { ...world.env, SUBREDDITS: "Plants" }, folder).running();
  world.comment("troll", "Rude again");
  await world.cardsSay("Rude again");
  expect(await forget("u/troll")).toEqual([0, expect.stringContaining("Erased u/troll: 6 posts and comments")]);
  for (const card of await world.cardsSay("by [deleted]")) expect(card.text).not.toMatch(/troll|Rude again/);
});
