import { expect, test } from "vitest";
import { drawDigest, postDueDigests } from "../../../src/features/insights/digest.ts";
import { createLog } from "../../../src/log.ts";
import { openDatabase } from "../../../src/store/db/database.ts";
import { explainingWorld } from "../../support/explanations.ts";
import { afterARound, follow, HURRIED, mailWorld, roundsOf, send, startMail } from "../../support/modmail.ts";
import { placesOf } from "../../support/places.ts";
import { recordPosts } from "../../support/posts.ts";
import { runModroom } from "../../support/process.ts";
import { createWorld, MOD, minutesAgo } from "../../support/world.ts";

test.each(["data-api", "connector"])(
  "by the %s, an appeal is answered in Slack and its post restored in Discord",
  async (route) => {
    const { world, writes } = await mailWorld({
      route,
      settings: ["modmail.answers Back up: Hi {author}, it is back up."],
    });
    const { site, slack, discord } = world;
    const post = site.post({ subreddit: "Plants", author: "fern_fan", title: "My fern" });
    site.report(post.fullname, "Spam");
    const [caseCard] = await world.cardsSay("My fern");
    await discord.click(caseCard.id, "Remove");
    await world.cardsSay("Removed by mod_one in Discord");

    const mail = writes("fern_fan", "That was my own fern.", { subject: "Why was it removed?" });
    const cards = await mail.says("That was my own fern.");
    for (const [index, card] of cards.entries()) {
      expect(card.text).toMatch(/Why was it removed\?.*Post removed by mod_one in Discord/s);
      expect(card.buttons).toEqual(["Reply", "Archive", "More"]);
      const caseId = world.chats[index].messages()[0].id.replace(".", "");
      expect(card.links).toContainEqual({ label: "case", url: expect.stringMatching(`${caseId}$`) });
    }
    expect(await world.ask("/modmail")).toMatch(/1 open.*u\/fern_fan/s);
    await mail.says("karma");

    const reply = await send(await mail.dialog(slack), { "Saved answer": "Back up", Message: "Sorry!" });
    expect(reply.text).toContain("Sent as r/Plants");
    expect((await mail.more(discord, "Restore", "Yes, restore it")).text).toContain("You restored it");
    await mail.says("Post restored by mod_one in Discord");
    await mail.says("Answered by mod_one in Slack");
    await world.cardsSay("Approved by mod_one in Discord");
    await world.drain();
    expect(post.removedBy).toBeNull();
    expect(mail.replies()).toEqual(["Hi fern\\_fan, it is back up.\n\nSorry!"]);
    expect(mail.conversation.messages[1].isAuthorHidden).toBe(true);
    expect(mail.notes()).toEqual([expect.stringContaining("mod\\_one in Slack wrote the reply")]);
    expect(world.chats.map((chat) => mail.cards(chat).length)).toEqual([1, 1]);
    expect(await world.ask("/modmail")).toContain("Nothing is waiting");
    await mail.click(slack, "Archive");
    await mail.says("Archived by mod_one in Slack");
    expect(await world.rows("select request->>'type' as type from actions where status <> 'done'")).toEqual([]);
    expect(await world.ask("/stats")).toContain("Modmail: 1 conversation · 1 answered, half within");
    if (route !== "connector") return;
    // Each request waits for a turn, so four for each subreddit would make a large team's cards late.
    const listings = world.gateway.requests.map(({ calls }) =>
      calls.filter((one) => one.operation === "conversations"),
    );
    expect(Math.max(...listings.map(({ length }) => length))).toBe(4);
  },
);

test("only what users write once it is on makes cards, in every folder, by route and flood limit", async () => {
  const world = await (
    await createWorld({ features: HURRIED, hurried: ["modmail"], subreddits: ["Plants", "Cacti"] })
  ).startWith();
  const { discord, slack } = world;
  const writes = (user, body, draft) => follow(world, user, startMail(world, user, body, draft));
  const old = writes("early_bird", "From before");
  expect(await world.ask("/modmail")).toContain("Modmail is off");
  await world.ask(`/config set channel.discord "modmail ${discord.group.typed}" subreddit:all`, discord);
  const turnedOn = await world.ask("/config set modmail.enabled on subreddit:all");
  expect(turnedOn).toContain("#mod-alerts, which is read by everyone in the server");
  expect(turnedOn).toContain("In Slack it goes to");

  const hostile = "@everyone <!channel> <@U1> **bold** [a](https://example.com)";
  const [postInDiscord, postInSlack] = [discord, slack].map(recordPosts);
  const plain = writes("loud", hostile, { subject: hostile });
  const appeal = writes("sorry", "Let me back", { sortInto: "appeals" });
  const join = writes("joiner", "Let me in", { sortInto: "join_requests", subreddit: "Cacti" });
  const filtered = writes("nasty", "Rude", { sortInto: "filtered" });
  writes("AutoModerator", "A notification");
  writes(MOD, "To a user", { to: "silent" });
  await plain.says(hostile);
  const [pinged, inSlack] = [await postInDiscord(hostile), await postInSlack(hostile)];
  expect([pinged.pings, inSlack.pings]).toEqual([["@Moderators"], []]);
  expect(pinged.links.map(({ url }) => url)).not.toContain("https://example.com");
  await appeal.says("ban appeal from u/sorry");
  await join.says("join request from u/joiner");
  await filtered.says("filtered modmail");
  expect((await postInDiscord("filtered modmail")).pings).toEqual([]);
  expect(slack.messages()).toHaveLength(4);

  old.add("Still there?");
  await old.says("Still there?");
  const list = await world.ask("/modmail");
  expect(list).toMatch(/5 open.*u\/loud.*u\/early_bird/s);
  expect(await world.ask("/modmail Cacti")).toMatch(/1 open.*u\/joiner/s);

  await world.ask("/config set channel.floodLimit 5 subreddit:all");
  const pings = [];
  discord.onChange((message) => pings.push(...message.pings));
  writes("nastier", "Ruder", { sortInto: "filtered" });
  await world.cardsSay("1 of 1 card still open");
  expect(pings).toEqual([]);
  for (let index = 0; index < 11; index++) writes(`user_${index}`, "Me too");
  await world.cardsSay("11 of 11 cards still open");
  expect(pings).toEqual(["@Moderators"]);
  expect(await world.ask("/queue Plants")).toContain("16 open");
  for (const setting of ["time 00:00", "enabled on"]) await world.ask(`/config set digest.${setting} subreddit:all`);
  const { db, close } = await openDatabase({ url: world.databaseUrl }, createLog([]));
  const digests = [];
  const store = { db, jobs: { showCard: async (_, { id }) => digests.push(id) } };
  for (const days of [0, 1]) await postDueDigests(store, new Date(Date.now() + days * 86_400_000));
  expect(JSON.stringify(await drawDigest(db, digests[0]))).toContain("17 waiting");
  await close();

  await world.drain();
  const [requestsBefore, roundsBefore] = [world.reddit.requests.length, await roundsOf(world)];
  await afterARound(world);
  const asked = world.reddit.requests.slice(requestsBefore).filter(({ path }) => path.includes("/conversations"));
  expect(asked.filter(({ path }) => !path.endsWith("/conversations"))).toEqual([]);
  expect(asked.length).toBeLessThanOrEqual(4 * ((await roundsOf(world)) - roundsBefore + 1));
});

test("the card follows Reddit, also far down a full folder, and Archive, Undo, Mute and Unban work from it", async () => {
  const { world, writes } = await mailWorld({ settings: ["modmail.ignoredMods Slow_Bot"] });
  const { site, slack, discord } = world;
  site.ban({ subreddit: "Plants", user: "exile", moderator: MOD });
  site.subreddit("Plants").moderators.push("quick_bot", "slow_bot");
  const [answered, archived, banned] = [writes("asker"), writes("thanker"), writes("exile")];
  banned.add("We will be in touch", { author: "quick_bot" });
  const [stale] = await answered.says("Hello?");
  await banned.says("Banned permanently");

  // Sooner, a moderator's message would pass for an auto-reply.
  const later = (author) => ({ author, sentAt: new Date(Date.now() + 30_000) });
  answered.add("Yes?", later(MOD));
  banned.add("Have you read the rules?", later("slow_bot"));
  site.archiveModmail(archived.conversation.id);
  banned.add("Thanks for writing", later("AutoModerator"));
  banned.add("I remember this one", { ...later(MOD), isInternal: true });
  await answered.says(`Answered by u/${MOD} on Reddit`);
  await archived.says(`Archived by u/${MOD} on Reddit`);
  expect((await banned.says("I remember this one"))[0].text).toContain("Read all has 3 other messages.");
  expect(await world.ask("/modmail")).toMatch(/1 open.*u\/exile/s);

  answered.add("One more thing", later("asker"));
  site.unarchiveModmail(archived.conversation.id, MOD);
  const [buried, vanished] = [writes("early"), writes("vanished")];
  expect((await answered.says("One more thing"))[0].text).toContain("Read all has 1 other message.");
  await expect.poll(() => archived.cards(slack)[0].text).not.toContain("Archived by");
  await expect.poll(() => answered.cards(slack)[0].text).toContain("has a newer card");
  expect([answered.cards(slack).length, archived.cards(slack).length]).toEqual([2, 1]);
  expect((await (await discord.staleClick(stale, "Archive")).reply()).text).toContain("has written again");

  await Promise.all([answered.click(discord, "Archive"), answered.click(discord, "Archive")]);
  await answered.says("Archived by mod_one in Discord");
  expect(answered.conversation.archived).toBe(true);
  await answered.click(slack, "Undo");
  await expect.poll(() => answered.cards(discord).at(-1).buttons).toContain("Archive");
  expect(answered.conversation.archivings).toMatchObject([{ undoes: false }, { undoes: true }]);
  site.deleteAccount("asker");
  site.archiveModmail(answered.conversation.id);
  for (const chat of world.chats) await expect.poll(() => JSON.stringify(answered.cards(chat))).not.toContain("asker");

  banned.add("Reddit is looking into this", later("an_admin"));
  expect((await banned.says("is looking into this"))[0].text).toMatch(/from u\/exile.*Someone else/s);
  expect((await banned.more(slack, "Unban", "Yes, unban")).text).toContain("You unbanned u/exile");
  expect((await banned.more(discord, "Mute", "Yes, mute")).text).toContain("You muted u/exile");
  await banned.says("Unbanned by mod_one in Slack · Muted by mod_one in Discord");
  expect([site.bans("Plants").length, site.mutes("Plants").length]).toEqual([0, 1]);
  expect((await banned.more(slack, "Read all")).text).toMatch(/Hello\?.*Thanks for writing.*I remember/s);

  for (const mail of [buried, vanished]) await mail.says("Hello?");
  site.conversations.splice(site.conversations.indexOf(vanished.conversation), 1);
  await vanished.says("Reddit no longer has this conversation");

  const sentAt = minutesAgo(10);
  buried.conversation.messages[0].sentAt = minutesAgo(20);
  await world.rows("update mail_conversations set listed_at = $1, read_at = $1 where user_key = 'early'", [
    minutesAgo(20),
  ]);
  for (let index = 0; index < 110; index++) startMail(world, "chatty", "From before", { sentAt });
  site.archiveModmail(buried.conversation.id);
  await buried.says("Archived by");
});

test.each(["data-api", "connector"])(
  "by the %s, a reply is one message through double clicks, lost answers and a restart, or gets a cause and keeps its draft",
  async (route) => {
    const { world, writes } = await mailWorld({ route });
    const { site, slack, discord } = world;
    await world.ask(`/config set modmail.answers Long: ${"word ".repeat(1900)}`);
    const [overtaken, raced, gone, recluse] = ["hasty", "popular", "leaver", "recluse"].map((user) => writes(user));
    const [doubled, lost] = [writes("one"), writes("two")];
    for (const mail of [overtaken, raced, gone, recluse, doubled, lost]) await mail.says("Hello?");
    const dialogs = [await doubled.dialog(world.discord), await doubled.dialog(world.discord)];
    await Promise.all(dialogs.map((dialog) => send(dialog, { Message: "Thanks" })));

    // The same words as a moment ago, and this time Reddit fails before it has made the message.
    doubled.add("And another thing");
    await doubled.says("And another thing");
    const posting = (mail) => new RegExp(`^POST /api/mod/conversations/${mail.conversation.id}$`);
    world.reddit.faults.add({ match: posting(doubled), respond: { status: 500 }, times: 1 });
    await send(await doubled.dialog(world.discord), { Message: "Thanks" });

    world.reddit.faults.add({ match: posting(lost), afterHandling: true, respond: { status: 500 } });
    await (await lost.dialog(world.discord)).submit({ Message: "Once" });
    await expect.poll(lost.replies).toEqual(["Once"]);
    await world.stop();
    await world.start();
    await lost.says("Answered by mod_one in Discord");
    await world.drain();
    expect([doubled.replies(), doubled.notes().length]).toEqual([["Thanks", "Thanks"], 2]);
    expect([lost.replies(), lost.notes().length]).toEqual([["Once"], 1]);

    const refused = async (chat, reply, cause, draft = "My draft") => {
      expect(reply.text).toMatch(cause);
      expect(reply.text).toContain(draft);
      const dialog = await (await chat.click(reply.id, "Edit draft")).openedDialog();
      expect(dialog.fields.find(({ label }) => label === "Message").value).toBe(draft);
      return dialog;
    };
    const draft = { Message: "My draft" };

    const [opened, unlucky] = [await overtaken.dialog(discord), await overtaken.dialog(slack)];
    world.errorsExpected = true;
    await world.rows("alter table mail_drafts add constraint refuses_all check (false) not valid");
    expect((await send(unlucky, draft)).text).toMatch(/failed inside Modroom.*My draft/s);
    await world.rows("alter table mail_drafts drop constraint refuses_all");
    expect(world.logs.filter(({ level }) => level === "error")).toMatchObject([{ msg: "A modmail reply failed" }]);

    overtaken.add("Never mind, found it");
    const again = await refused(discord, await send(opened, draft), /Nothing was sent.*Never mind, found it/s);
    expect(overtaken.replies()).toEqual([]);
    await overtaken.says("mod_one in Discord did not answer in modmail: the conversation has moved on");
    await send(again);
    expect(overtaken.replies()).toEqual(["My draft"]);

    // Words that were meant for the team must not go to the user at the second try.
    for (const chat of world.chats) {
      const stale = await lost.dialog(chat);
      lost.add("News");
      await send(await refused(chat, await send(stale, { ...draft, "Send as": "Private note" }), /Nothing was sent/));
      await world.drain();
    }
    expect([lost.replies(), lost.notes().length]).toEqual([["Once"], 3]);

    const [first, second] = [await raced.dialog(slack), await raced.dialog(discord)];
    await send(first, { Message: "I was first" });
    const late = await refused(discord, await send(second, draft), /Nothing was sent.*mod_one in Slack.*I was first/s);
    await send(late, { "Send as": "Private note" });
    expect(raced.replies()).toEqual(["I was first"]);
    expect(raced.notes().at(-1)).toBe("My draft\n\nNote by mod\\_one in Discord");

    const long = { "Saved answer": "Long", Message: "x".repeat(600) };
    await refused(slack, await send(await gone.dialog(slack), long), /too long: 10101 characters/, long.Message);
    const short = { ...draft, "Saved answer": "Only my own words" };
    site.deleteAccount("leaver");
    await refused(slack, await send(await gone.dialog(slack), short), /deleted their account/);
    await gone.says("from [deleted]");

    site.refuseMessages("recluse");
    const retry = await refused(
      slack,
      await send(await recluse.dialog(slack), draft),
      /Can't send a message|takes no messages/,
    );
    site.setBotPermissions("Plants", ["posts", "access"]);
    await refused(slack, await send(retry), /Manage Mod Mail/);
    await recluse.says("could not answer");
    await world.cardsSay("cannot read the modmail of r/Plants");
    expect([gone, recluse].flatMap((mail) => [...mail.replies(), ...mail.notes()])).toEqual([]);

    const meanwhile = writes("patient");
    site.setBotPermissions("Plants", ["all"]);
    await meanwhile.says("Hello?");
    await world.cardsSay("Resolved: Modroom cannot read the modmail");
    expect(JSON.stringify(world.logs)).not.toMatch(/My draft|Never mind|Hello\?|A question/);
  },
);

test("an explanation's conversation stays out until its author writes after the end", async () => {
  const { world, asked } = await explainingWorld();
  await world.ask("/config set modmail.enabled on");
  const flow = await asked();
  const mail = follow(world, flow.post.author, flow.conversation());
  flow.reply("Because");
  await flow.hears("has been [accepted]");
  await afterARound(world);
  expect(mail.cards(world.slack)).toEqual([]);

  flow.reply("Can a person look at this?");
  await flow.hears("already been accepted");
  await mail.says("already been accepted");
  await afterARound(world);
  expect(await world.ask("/modmail")).toContain("1 open");
  await mail.click(world.slack, "Archive");
  await mail.says("Archived by mod_one in Slack");
});

test("mail leaves the database and the cards on forget and with age, and a reading does not bring it back", async () => {
  const { world, writes } = await mailWorld({ hurried: ["erasure"] });
  const [forgotten, aged] = [
    writes("Name_Forgotten", "wordsa", { subject: "wordsa" }),
    writes("someone", "wordsb", { subject: "wordsb" }),
  ];
  world.site.refuseMessages("someone");
  await Promise.all([forgotten.says("wordsa"), aged.says("wordsb")]);
  await send(await forgotten.dialog(world.discord), { Message: "You said wordsa" });
  await send(await aged.dialog(world.discord), { Message: "You said wordsb" });
  await world.drain();
  const everywhere = ["actions.request", "discord", "mail_conversations.thread", "mail_drafts.draft", "slack"];
  expect(await placesOf(world, "wordsb")).toEqual(everywhere);

  const forget = runModroom(["forget", "name_forgotten"], { DATABASE_URL: world.databaseUrl });
  await world.rows(`update mail_conversations set text_since = now() - interval '49 hours' where user_key = 'someone';
    update actions set text_since = now() - interval '49 hours' where request->>'to' = 'someone';
    update mail_drafts set saved_at = now() - interval '49 hours'`);
  expect(await forget.exited).toBe(0);
  for (const mail of [forgotten, aged]) world.site.archiveModmail(mail.conversation.id);
  await Promise.all([forgotten.says("Archived by"), aged.says("Archived by")]);
  await expect.poll(() => placesOf(world, "words[ab]|name_forgotten"), { interval: 700 }).toEqual([]);
  expect((await aged.more(world.slack, "Read all")).text).toContain("wordsb");
});
