import { expect, test } from "vitest";
import { readUsernotes, withUsernote, writeUsernotes } from "../../src/reddit/toolbox-usernotes.ts";
import { runModroom } from "../support/process.ts";
import { createWorld, MOD, minutesAgo, worldWithCard } from "../support/world.ts";

const DAY = 24 * 60;
const HOSTILE = "@everyone <!channel> [x](https://evil.test)";

const reply = async (exchange) => (await exchange).reply();
const press = (chat, message, label, as = undefined) => reply(chat.click(message.id, label, as));

test("/user and the Score button show one person, and quote only what is safe to show", async () => {
  const { world, comment, cards } = await worldWithCard({ body: HOSTILE });
  const { site } = world;
  const troll = { subreddit: "Plants", user: "troll" };
  site.account("troll", { createdAt: minutesAgo(12 * DAY), postKarma: 1, commentKarma: 4 });
  site.ban({ ...troll, moderator: MOD, days: 1, at: minutesAgo(9 * DAY) });
  site.addModNote({ ...troll, operator: MOD, note: "Oldest", createdAt: minutesAgo(5 * DAY) });
  site.addModNote({
    ...troll,
    operator: MOD,
    note: "Warned\n# twice",
    label: "ABUSE_WARNING",
    createdAt: minutesAgo(61),
  });
  const usernote = {
    text: "Alt account",
    type: "spamwatch",
    moderator: "old_mod",
    link: "",
    createdAt: minutesAgo(DAY),
  };
  site.editWiki("Plants", "usernotes", writeUsernotes(withUsernote(readUsernotes(""), "Troll", usernote)), MOD);
  const adult = site.post({ subreddit: "Night", author: "other", title: "Thread", nsfw: true });
  site.comment({ parent: adult.fullname, author: "troll", body: "Explicit words", createdAt: minutesAgo(5) });
  site.post({
    subreddit: "Films",
    author: "troll",
    title: "The butler did it",
    spoiler: true,
    createdAt: minutesAgo(6),
  });
  site.post({ subreddit: "Films", author: "troll", title: "Pinned", pinned: true, createdAt: minutesAgo(9 * DAY) });
  await world.slack.click(cards.slack.id, "Dismiss");
  await world.cardsSay("Dismissed by");

  for (const chat of world.chats) {
    const shown = await press(chat, cards[chat.platform], "Score");
    expect(shown.text.replace(/\d+ s ago/g, "now").split("\n")).toEqual([
      "u/troll in r/Plants",
      "Account 12 days old · 5 karma",
      "1 earlier ban, the last 9 d ago",
      "User Score 0.50 (3 of 6 recent comments removed)",
      "Notes, the latest of 3",
      "• “Warned # twice” · Abuse warning · u/reddit_mod · 1 h ago",
      "• “Alt account” · Spamwatch · u/old_mod · 1 d ago",
      "Team's decisions: 3 removed, 1 dismissed",
      "• Comment dismissed by mod_one in Slack · now",
      "• Comment removed by u/reddit_mod on Reddit · 9 h ago",
      "Latest",
      `• Comment · now: “${HOSTILE}”`,
      "• Comment in r/Night · 5 min ago · 🔞 Adult",
      "• Post in r/Films · 6 min ago · 🙈 Spoiler",
      "Active in r/Plants (6), r/Films (2), r/Night (1)",
    ]);
    expect(shown).toMatchObject({ private: true, pings: [], buttons: ["Modnote", "Ban", "Mute", "Figures"] });
    expect(shown.links.filter(({ url }) => !url.startsWith("https://www.reddit.com/"))).toEqual([]);
    expect(shown.links.map(({ url }) => url)).toContain(`https://www.reddit.com${comment.permalink}`);
    expect(await world.ask("/user u/TROLL", chat)).toMatch(/^u\/troll in r\/Plants\nAccount 12 days old/);
    expect((await press(chat, shown, "Figures")).text).toContain("Their removed comments");
  }

  await world.slack.click(cards.slack.id, "Undo");
  await world.cardsSay("Undone by");
  world.comment("troll", "It was >!the gardener!<", { createdAt: new Date(Date.now() + 1000) });
  const later = await world.ask("/user troll");
  expect(later).toMatch(/Team's decisions: 3 removed, \d waiting/);
  expect(later).toContain("“It was [spoiler]”");
});

test("/user names the cause of whatever Reddit withholds, and shows the rest", async () => {
  const world = await createWorld();
  const { site } = world;
  const causes = {
    suspended: "The account is suspended",
    shadowbanned: "does not exist, is deleted or is shadowbanned",
    hidden: "The profile is empty or hidden",
  };
  for (const state of [...Object.keys(causes), "active"]) world.past(`is_${state}`, "x.x.x");
  await world.startWith();
  for (const [state, cause] of Object.entries(causes)) {
    site.setAccountState(`is_${state}`, state);
    const text = await world.ask(`/user is_${state}`);
    expect(text).toContain(cause);
    expect(text).toMatch(/User Score 0.60[\s\S]*removed: “Old 4”/);
    expect(text).not.toMatch(/Unavailable|Active in/);
  }
  site.deleteAccount("is_gone");
  expect(await world.ask("/user is_gone")).toMatch(/is deleted.*\nUser Score unavailable.*\nTeam's decisions: none$/);
  expect(await reply(world.slack.command(`/user ${MOD}`))).toMatchObject({ buttons: ["Modnote", "Figures"] });

  site.setBotPermissions("Plants", ["posts"]);
  const refused = await reply(world.discord.command("/user is_active"));
  expect(refused.text).toMatch(/karma[\s\S]*Unavailable: notes, bans. The bot needs the "Manage Users" permission.$/);
  expect(refused.buttons).toEqual(["Figures"]);

  site.setBotPermissions("Plants", ["all"]);
  await world.rows("update items set text_since = null where body = 'Old 4'");
  world.reddit.faults.add({ match: /user\/|about\/(banned|muted)|notes|api\/info|wiki/, respond: { status: 503 } });
  const down = await reply(world.discord.command("/user is_active"));
  expect(down.text).toMatch(/^u\/is_active in r\/Plants\nUser Score 0.60[\s\S]*ago · removed\n.*“Old 3”/);
  expect(down.text).toMatch(/Unavailable: account, notes, bans, mutes, profile. Reddit is having trouble \(503\).$/);
  expect(down.buttons).toContain("Unban");
});

test("Modnote, Ban, Mute and Unban need no card, are done once, name who did them, and are forgotten", async () => {
  const world = await createWorld({ hurried: ["erasure"] });
  const { site, reddit } = world;
  await world.startWith();
  const sent = (path) => reddit.requests.filter((request) => request.path.endsWith(path)).length;
  const loseAnswer = (match) => reddit.faults.add({ match, times: 1, afterHandling: true, drop: true });

  for (const [round, chat] of world.chats.entries()) {
    const user = site.account(`pest_${round}`).name;
    const by = `mod_one in ${["Discord", "Slack"][round]}`;
    const open = () => reply(chat.command(`/user ${user}`));
    const fill = async (shown, label, values) =>
      reply((await (await chat.click(shown.id, label)).openedDialog()).submit(values));
    const twice = async (question, label) =>
      (await Promise.all([1, 2].map(() => press(chat, question, label)))).map(({ text }) => text).join("\n");
    const first = await open();

    expect((await fill(first, "Modnote", { Note: "Keep an eye" })).text).toContain("Note added");
    const ban = { Length: "7 days", "Reason, for moderators": "Spam" };
    expect((await fill(first, "Ban", ban)).text).toBe(`✅ You banned u/${user} in r/Plants for 7 days.`);
    expect((await fill(first, "Ban", ban)).text).toMatch(/they are already banned[\s\S]*You wrote:\nSpam/);

    const mute = await press(chat, first, "Mute");
    expect(site.mutes("Plants")).toHaveLength(round);
    loseAnswer(/api\/friend/);
    expect(await twice(mute, "Yes, mute")).toContain(`You muted u/${user} in r/Plants for 3 days.`);
    expect((await press(chat, mute, "Yes, mute")).text).toContain("they are already muted");
    expect(site.mutes("Plants").at(-1)).toMatchObject({ user, note: `Muted by ${by}` });

    const banned = await open();
    expect(banned.text).toContain(`⛔ Banned for 6 more days: “Spam: Banned by ${by}”\n🔇 Muted`);
    expect(banned.buttons).toEqual(["Modnote", "Ban", "Unban", "Figures"]);
    const unban = await press(chat, banned, "Unban");
    loseAnswer(/api\/unfriend/);
    expect(await twice(unban, "Yes, unban")).toContain(`You unbanned u/${user}`);
    expect((await press(chat, unban, "Yes, unban")).text).toContain("they are not banned");
    await world.drain();
    const notes = site.modNotes.filter((note) => note.user === user).map(({ note }) => note);
    expect(notes).toEqual(["Keep an eye", `Unbanned by ${by}`]);
    expect([site.bans("Plants"), sent("/friend"), sent("/unfriend")]).toEqual([[], 2 * (round + 1), round + 1]);
  }

  site.setBotPermissions("Plants", ["posts", "access"]);
  site.account("pest_2");
  const question = await press(world.slack, await reply(world.slack.command("/user pest_2")), "Mute");
  expect((await press(world.slack, question, "Yes, mute")).text).toContain('"Manage Users" and "Manage Mod Mail"');

  expect(await world.rows("select distinct actor->>'name' as name, case_id from actions")).toEqual([
    { name: "mod_one", case_id: null },
  ]);
  const naming = (name) => world.rows("select id from actions where actions::text ilike $1", [`%${name}%`]);
  expect(await naming("pest_0")).not.toEqual([]);
  expect(await runModroom(["forget", "pest_0"], { DATABASE_URL: world.databaseUrl }).exited).toBe(0);
  expect(await naming("pest_0")).toEqual([]);
  expect(await naming("pest_1")).not.toEqual([]);
  await world.rows("update actions set text_since = now() - interval '3 days' where text_since is not null");
  await expect.poll(() => naming("pest_")).toEqual([]);
});

test("through the connector, /user still knows an adult comment by its post, and that there was a ban", async () => {
  const world = await createWorld({ route: "connector" });
  const { site } = world;
  const adult = site.post({ subreddit: "Night", author: "other", title: "Thread", nsfw: true });
  site.comment({ parent: adult.fullname, author: "troll", body: "Explicit words" });
  site.ban({ subreddit: "Plants", user: "troll", moderator: MOD, days: 1, at: minutesAgo(9 * DAY) });
  await world.start();
  expect(await world.ask("/user troll")).toMatch(
    /karma\nBanned before\n[\s\S]*r\/Night.* 🔞 Adult\nActive in r\/Night \(1\)$/,
  );
});
