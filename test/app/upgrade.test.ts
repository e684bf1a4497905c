import { expect, test } from "vitest";
import { parse } from "yaml";
import { BOT } from "../support/explanations.ts";
import { oldFile, worldLeftByOldRelease } from "../support/old-release.ts";
import { PLATFORMS } from "../support/world.ts";

// In the recording an item's id is its author's name. test/fixtures/release-0.1.0/record.ts tells each one's story.

const DECISIONS = /^(remove|approve|report|lock|unlock) /;
const decisions = (world) => world.writes().filter((write) => DECISIONS.test(write));
const cardsOf = (chat, text) => chat.messages().filter((card) => card.text.includes(text));
const botComments = (world, post) => world.site.commentsOn(post).filter(({ author }) => author === BOT);
const conversationOf = (world, user) => world.site.conversations.find(({ participant }) => participant === user);

/** The card that 0.1.0 posted about `subject` comes to say this, in both chats. */
async function oldCardSays({ world, oldCards }, subject, text) {
  for (const chat of world.chats) {
    const { id } = oldCard(oldCards[chat.platform], subject);
    await expect.poll(() => chat.messages().find((card) => card.id === id).text).toContain(text);
  }
}

function oldCard(cards, subject) {
  const found = cards.filter(({ payload }) => JSON.stringify(payload).includes(subject));
  expect(found, subject).toHaveLength(1);
  return found[0];
}

test.each(["database", "backup"])("the service carries on with the work in a %s of 0.1.0", async (source) => {
  const left = await worldLeftByOldRelease(source);
  const { world, oldCards } = left;
  const { site } = world;
  const thread = (subreddit) => ({ parent: site.thing(subreddit === "Cacti" ? "t1_poacher" : "t1_reported").parent });
  const write = (author, body, subreddit) => site.comment({ id: author, author, body, ...thread(subreddit) });
  const reply = (author, body) => site.replyToModmail(conversationOf(world, author).id, { author, body });
  write("openbot4", site.thing("t1_openbot1").body);
  reply("overdue", "Sorry, it is a maidenhair");
  await world.start();

  // The jobs that waited: a click, a rule's delay, a history, a backfill and cards.
  await oldCardSays(left, "u/clicked", "Removed by mod_one in Slack");
  await world.cardsSay("u/seller");
  await world.cardsSay("3 repeats");
  await world.cardsSay("u/unsent");

  // Explanations: a deadline, a late reply during the upgrade, and a punctual one after it.
  await world.cardsSay("No valid explanation within 10 minutes");
  await oldCardSays(left, "u/overdue", "Explained late");
  reply("answering", "It is a staghorn");
  await expect
    .poll(() => conversationOf(world, "answering").messages.map(({ body }) => body))
    .toContainEqual(expect.stringContaining("has been [accepted]"));

  // The stored rules and settings act on what is new.
  write("digger", "We dug them up ourselves", "Cacti");
  write("007", site.thing("t1_openbot1").body);
  await oldCardSays(left, "u/openbot1", "from 4 accounts");
  await world.cardsSay("u/digger");
  await world.cardsSay("decide differently");
  await world.settle();

  expect(botComments(world, "t3_answering")).toMatchObject([{ body: expect.stringMatching(/^Grüße 🌱.*staghorn/s) }]);
  expect(botComments(world, "t3_seller")).toMatchObject([{ body: expect.stringMatching(/^Sales go in the weekly/) }]);
  expect(site.thing("t1_digger").modReports).toEqual([["Poaching by digger", BOT]]);
  expect(site.conversations).toHaveLength(3);
  expect(decisions(world).sort()).toEqual([
    "approve t3_overdue",
    "remove t1_clicked",
    "remove t1_rechecked",
    "remove t1_unsent",
    "remove t3_seller",
    "remove t3_silent",
    "report t1_digger",
  ]);
  // Slack has had two of these since before the upgrade, though 0.1.0 never got its answers.
  const fresh = ["u/unsent", "u/rechecked", "u/seller", "u/repeater", "u/silent", "u/digger"];
  for (const chat of world.chats) {
    for (const subject of fresh) expect(cardsOf(chat, subject), subject).toHaveLength(1);
    const others = chat.messages().filter(({ text }) => !fresh.some((subject) => text.includes(subject)));
    expect(others.slice(oldCards.discord.length)).toMatchObject([
      { text: expect.stringContaining("Some rules of r/Cacti decide differently") },
    ]);
  }
  expect(await world.rows("select queue from parked_jobs")).toEqual([]);
  expect(world.warnings()).toEqual([]);

  const attach = async (line, name) =>
    (await world.discord.command(line, { file: { name, bytes: Buffer.from(oldFile(name)) } })).reply();
  const exported = async () => parse((await (await world.discord.command("/config export")).reply()).files[0].text);
  expect(await exported()).toMatchObject(parse(oldFile("settings.yaml")));
  await world.ask("/config reset exemptUsers subreddit:Plants");
  const preview = await attach("/config import", "settings.yaml");
  expect((await (await world.discord.click(preview.id, "Import")).reply()).text).toContain("Imported 1 change");
  expect(await exported()).toMatchObject(parse(oldFile("settings.yaml")));

  const editor = await (await world.slack.command("/rules set subreddit:Cacti")).openedDialog();
  expect(editor.fields[0].value.trim()).toBe(oldFile("rules.yaml").trim());
  expect((await attach("/rules set subreddit:Ferns", "rules.yaml")).text).toContain("has 2 checks");
});

test.each(PLATFORMS)("every button that 0.1.0 drew on a card works in %s", async (platform) => {
  const left = await worldLeftByOldRelease("database");
  const { world, oldCards } = left;
  const chat = world[platform];
  const pressed = new Set();
  const press = (subject, label) => {
    pressed.add(label);
    return chat.staleClick(oldCard(oldCards[platform], subject), label);
  };
  const answer = async (subject, label) => (await press(subject, label)).reply();
  await world.start();

  expect((await answer("u/approved", "Score")).text).toContain("3 of 6");
  expect((await answer("u/approved", "More")).buttons).toContain("Remove as spam");
  const dialog = await (await press("u/approved", "Modnote")).openedDialog();
  expect((await (await dialog.submit()).reply()).text).toContain("Note added");
  expect(world.site.modNotes).toMatchObject([{ user: "approved", note: expect.stringContaining("User Score 0.60") }]);
  expect((await answer("More cards than", "Open queue")).text).toMatch(/\d+ open/);
  const question = await answer("u/openbot1", "Remove all");
  await chat.click(question.id, "Remove 3");

  const clicks = [
    ["comment by u/approved", "Approve", "Approved by mod_one"],
    ["comment by u/removed", "Remove", "Removed by mod_one"],
    ["comment by u/dismissed", "Dismiss", "Dismissed by mod_one"],
    ["u/undone", "Undo", "It is visible on Reddit"],
    ["u/reported", "Approve", "Approved by mod_one"],
    ["u/poacher", "Remove", "Removed by mod_one"],
    ["u/piled", "Lock", "Locked by mod_one"],
    ["u/overdue", "Extend", "Extended by mod_one"],
    ["u/unwantedbot1", "Dismiss", "Dismissed by mod_one"],
    ["/dismissedbot3", "Undo", "u/dismissedbot1"],
    ["/removedbot3", "Undo", "Restored by mod_one"],
  ];
  for (const [subject, label] of clicks) await press(subject, label);
  for (const [subject, , outcome] of clicks) await oldCardSays(left, subject, outcome);
  await oldCardSays(left, "u/openbot1", "0 still up");
  await world.settle();

  expect(pressed).toEqual(new Set(oldCards[platform].flatMap(({ buttons }) => buttons)));
  const leftWaiting = /_(clicked|rechecked|unsent|seller|silent)$/;
  const asked = decisions(world).filter((write) => !leftWaiting.test(write));
  expect(asked.sort()).toEqual([
    "approve t1_approved",
    "approve t1_removedbot1",
    "approve t1_removedbot2",
    "approve t1_removedbot3",
    "approve t1_reported",
    "approve t1_undone",
    "approve t3_overdue",
    "lock t3_piled",
    "remove t1_openbot1",
    "remove t1_openbot2",
    "remove t1_openbot3",
    "remove t1_poacher",
    "remove t1_removed",
  ]);
  expect(conversationOf(world, "overdue").messages.filter(({ body }) => body.includes("more time"))).toHaveLength(1);
});
