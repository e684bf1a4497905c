import { describe, expect, onTestFinished, test } from "vitest";
import { createLog } from "../../src/log.ts";
import { holdCards } from "../../src/pipeline/cards/held-cards.ts";
import { recordFindings } from "../../src/pipeline/cases/findings.ts";
import { openDatabase } from "../../src/store/db/database.ts";
import { openJobQueue } from "../../src/store/jobs/job-queue.ts";
import { startJobs } from "../../src/store/jobs/jobs.ts";
import { inTransaction } from "../../src/store/store.ts";
import { QUEUES } from "../support/queues.ts";
import { createWorld, MOD, PLATFORMS } from "../support/world.ts";

const texts = (chat, channelId) => chat.messages(channelId).map(({ text }) => text);

/** Each author has a bad past in both subreddits, so that any new comment of theirs gets a card. */
async function worldOf(authors, ...settings) {
  const subreddits = ["Plants", "Trees"];
  const world = await createWorld({ subreddits });
  for (const author of authors) for (const subreddit of subreddits) world.past(author, "x.x.x", { subreddit });
  await world.startWith(...settings);
  return world;
}

async function route(world, routesOf, subreddit) {
  for (const chat of world.chats) {
    const line = `/config set channel.${chat.platform} "${routesOf(chat)}" subreddit:${subreddit}`;
    expect(await world.ask(line, chat)).toContain("is now");
  }
}

describe("a routed card", () => {
  test("goes to its channel, pings its group once, takes clicks there and is found there", async () => {
    const world = await worldOf(["troll"]);
    world.errorsExpected = true;
    await route(
      world,
      ({ secondChannel, group }) => `ratio main, score ${secondChannel.typed} ${group.typed}`,
      "Plants",
    );
    expect(await world.ask(`/config set channel.discord score #mod-spam subreddit:Plants`)).toContain("is in Slack");
    const pings = { discord: [], slack: [] };
    for (const chat of world.chats) chat.onChange((message) => pings[chat.platform].push(...message.pings));
    world.discord.onChange(() => world.discord.forgetNonces());
    const lost = { afterHandling: true, respond: { status: 502 }, times: 1 };
    world.discord.faults.add({ match: /POST .*\/channels\/\d+\/messages/, ...lost });
    world.slack.faults.add({ match: /chat\.postMessage/, ...lost });

    world.comment("troll", `@everyone <!here> ${world.discord.group.typed} <!subteam^${world.slack.group.id}>`);
    await world.settle();
    world.comment("troll", "Elsewhere", { subreddit: "Trees" });
    await world.settle();
    for (const chat of world.chats) {
      expect(texts(chat)).toEqual([expect.stringContaining("r/Trees")]);
      const [card, ...others] = chat.messages(chat.secondChannel.id);
      expect([card.text, others]).toEqual([expect.stringContaining("r/Plants"), []]);
      await chat.click(card.id, chat.platform === "discord" ? "Dismiss" : "Undo");
      for (const each of world.chats) {
        const outcome = chat.platform === "discord" ? "Dismissed by" : "Undone by";
        await expect.poll(() => texts(each, each.secondChannel.id)[0]).toContain(outcome);
      }
    }
    for (const chat of world.chats) expect(pings[chat.platform]).toEqual([`@${chat.group.name}`]);
  });

  test("falls back to the main channel with one warning, and waits for no throttled channel", async () => {
    const world = await worldOf(["troll", "pest"]);
    const { discord, slack, chats } = world;
    await route(world, ({ secondChannel }) => secondChannel.typed, "Plants");
    const stranded = world.comment("troll", "Stranded");
    await world.settle();
    const mends = [discord.deny(discord.secondChannel.id, "Embed Links"), slack.shutOut(slack.secondChannel.id)];
    world.comment("pest", "First");
    world.comment("troll", "Second");
    await world.settle();
    for (const chat of chats) {
      expect(texts(chat).filter((text) => text.includes("User Score"))).toHaveLength(2);
      const warnings = texts(chat).filter((text) => text.includes("cannot post"));
      expect(warnings).toHaveLength(2);
      expect(warnings.join()).toMatch(/lacks the permission Embed Links/);
      expect(warnings.join()).toMatch(/not a member of the channel/);
    }

    mends.push(discord.shutOut(discord.secondChannel.id));
    world.site.moderate(stranded.fullname, "remove", "AutoModerator");
    await world.cardsSay("Stranded");
    for (const mend of mends) mend();
    world.comment("pest", "Back");
    await world.settle();
    for (const chat of chats) {
      expect(texts(chat, chat.secondChannel.id).at(-1)).toContain("Back");
      expect(texts(chat).filter((text) => text.startsWith("Resolved"))).toHaveLength(2);
    }

    const headers = { "retry-after": "7", "x-ratelimit-scope": "shared" };
    const throttle = { times: 1, respond: { status: 429, headers, body: { retry_after: 7 } } };
    discord.faults.add({ match: /POST .*\/channels\/\d+\/messages/, ...throttle });
    slack.faults.add({ match: /chat\.postMessage/, ...throttle });
    world.comment("pest", "Throttled");
    for (const chat of chats) await expect.poll(() => chat.requests.map(({ status }) => status)).toContain(429);
    world.comment("troll", "Overtakes", { subreddit: "Trees" });
    await world.cardsSay("Overtakes");
    for (const chat of chats) expect(texts(chat, chat.secondChannel.id).join()).not.toContain("Throttled");
    await world.drain();
    for (const chat of chats) expect(texts(chat, chat.secondChannel.id).at(-1)).toContain("Throttled");
  });
});

describe("a flood", () => {
  test("becomes one summary that outlasts a restart, and /queue works it off in either chat", async () => {
    const authors = Array.from({ length: 8 }, (_, index) => `troll_${index}`);
    const world = await worldOf(authors, "channel.floodLimit 2 subreddit:all");
    const comments = [];
    for (const [index, author] of authors.entries()) {
      if (index === 7) await world.settle().then(world.stop).then(world.start);
      comments.push(world.comment(author, `Rude ${index}`, { subreddit: index === 7 ? "Trees" : "Plants" }));
      await expect.poll(() => world.rows("select id from cases where open")).toHaveLength(index + 1);
    }
    await world.cardsSay("6 of 6 cards still open");
    for (const chat of world.chats) {
      expect(chat.messages()).toHaveLength(3);
      expect(texts(chat)[2]).toContain("r/Plants: 5 · r/Trees: 1");
      expect(await world.ask("/queue subreddit:r/trees", chat)).toMatch(
        /1 open.*\n1\. r\/Trees · comment by u\/troll_7/,
      );
    }

    for (const [round, chat] of world.chats.entries()) {
      let page = await (await chat.click(chat.messages()[2].id, "Open queue")).reply();
      const press = async (label) => {
        const next = await (await chat.click(page.id, label)).reply();
        expect(next).toMatchObject({ id: page.id, private: true });
        page = next;
        return page.text;
      };
      expect(page.text).toContain(`${8 - 2 * round} open, oldest first\n1. r/Plants · comment by u/troll_${2 * round}`);
      expect(page.links[0]).toEqual({ label: "View", url: `https://www.reddit.com${comments[2 * round].permalink}` });
      expect(await press("Newer")).toContain(
        `1. r/${round ? "Trees" : "Plants"} · comment by u/troll_${5 + 2 * round}`,
      );
      await press("Older");
      expect(await press("Open 1")).toContain(`Rude ${2 * round}`);
      expect((await (await chat.click(page.id, "Modnote")).openedDialog()).title).toContain(`troll_${2 * round}`);
      const before = page;
      expect(await press("Remove")).toContain("Removed by mod_one");
      expect((await (await chat.staleClick(before, "Approve")).reply()).text).toContain("Already removed");
      expect(await press("Next")).toContain(`Rude ${2 * round + 1}`);
      expect(await press("Dismiss")).toContain("Dismissed by");
      expect(await press("List")).toContain(`${6 - 2 * round} open`);
    }
    expect(world.writes()).toEqual([0, 2].map((index) => `remove ${comments[index].fullname}`));
    await world.cardsSay("4 of 6 cards still open");

    world.slack.shutOut(world.slack.secondChannel.id);
    await world.ask("/config set channel.slack score #mod-spam subreddit:Trees");
    comments.push(world.comment(authors[0], "One more", { subreddit: "Trees" }));
    await world.cardsSay("cannot post");
    await world.cardsSay("5 of 7 cards still open");
    for (const { fullname } of comments.slice(4)) world.site.moderate(fullname, "approve", MOD);
    for (const summary of await world.cardsSay("Nothing is left to decide of 7 cards"))
      expect(summary.buttons).toEqual([]);
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(4);
    expect(await world.ask("/queue")).toContain("Nothing is waiting");
  });
});

test("cards that are held from the start give one summary in each chat, and a campaign joins the queue", async () => {
  const world = await worldOf([]);
  const comments = ["one", "two", "three"].map((author) => world.comment(author, author));
  await world.settle();
  const log = createLog([]);
  const { db, url, close } = await openDatabase({ url: world.databaseUrl }, log);
  const jobs = await startJobs({
    boss: await openJobQueue(url, QUEUES, log),
    db,
    queues: QUEUES,
    platforms: PLATFORMS,
    log,
  });
  onTestFinished(() => jobs.stop(0).then(close));
  const finding = { check: "queue", summary: "Reported", evidence: [], alert: true };
  for (const batch of [comments.slice(0, 2), comments.slice(2)]) {
    await inTransaction({ db, jobs }, async (store) => {
      const ids = batch.map(({ fullname }) => fullname);
      for (const item of await store.db.selectFrom("items").selectAll().where("id", "in", ids).execute()) {
        await recordFindings(store, item, [{ finding, actions: [] }]);
      }
      const cases = await store.db.selectFrom("cases").select("cardId").where("itemId", "in", ids).execute();
      const refs = cases.map(({ cardId }) => ({ source: "case", id: cardId }));
      await holdCards(store, refs, { title: "The backlog" });
    });
  }
  await world.cardsSay("3 of 3 cards still open");
  await world.settle();
  for (const chat of world.chats)
    expect(texts(chat)).toEqual([expect.stringMatching(/^The backlog\n.*\nr\/Plants: 3/)]);

  // A card that can never be drawn holds up no other.
  world.errorsExpected = true;
  await jobs.showCard(db, { source: "case", id: "broken" }, { priority: 1 });
  const spam = "Earn thousands every week from home with this one simple trick that banks would rather hide from you";
  for (const author of ["bot_a", "bot_b", "bot_c"]) world.comment(author, spam);
  await world.cardsSay("Campaign");
  expect(world.logs).toContainEqual(expect.objectContaining({ level: "error", queue: "card-slack" }));
  const page = await (await world.slack.command("/queue")).reply();
  expect(page.text).toMatch(/4 open[\s\S]*4\. Campaign/);
  expect(await world.ask("/queue Trees")).toContain("Nothing is waiting");
  await (await world.slack.click(page.id, "Open 4")).reply();
  expect((await (await world.slack.click(page.id, "Dismiss")).reply()).text).toContain("Dismissed by");
  expect(await world.ask("/queue", world.discord)).toContain("3 open");
});
