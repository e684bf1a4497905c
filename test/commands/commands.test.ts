import { describe, expect, test } from "vitest";
import { COMMANDS } from "../../commands/all-commands.ts";
import { createWorld, PLATFORMS } from "../support/world.ts";

async function running(options) {
  const world = await createWorld(options);
  world.past("Some_User", "x.x.x");
  await world.start();
  await world.settle();
  return world;
}

describe.each(PLATFORMS)("in %s", (platform) => {
  test("/score takes a user in every form that people type", async () => {
    const world = await running();
    const forms = [
      "some_user",
      "u/Some_User",
      "/u/some_user",
      "@Some_User",
      "https://old.reddit.com/user/Some_User/?x=1",
    ];
    for (const form of [...forms, "reddit.com/u/some_user", "some_user subreddit:r/PLANTS"]) {
      expect(await world.ask(`/score ${form}`, world[platform])).toContain("0.60 (3 of 5 recent comments removed)");
    }
  });

  test("a mistyped user, subreddit, key or value gets what was expected, and changes nothing", async () => {
    const world = await running();
    const mistakes = {
      "/score no!body": "Expected a name, u/name or a profile link",
      "/score https://example.com/user/some_user": "is not a Reddit user",
      "/score some_user subreddit:Plnats": "The nearest that is: r/Plants",
      "/config set score.alertTreshold 0.5": "The nearest is score.alertThreshold",
      "/config reset window": "The nearest is score.window",
      "/config set score.alertThreshold 40": 'Expected a number from 0 to 1, such as 0.4 or 40%, not "40"',
      "/config set score.window 4": "a whole number from 5 to 1000",
      "/config set observeOnly maybe": "Expected on or off",
      "/config watch no/such!": "is not a subreddit",
      "/config watch Nowhere": "Reddit does not know it",
      "/config unwatch Plant": "r/Plant is not watched",
      "/modnote nobody_at_all hello": "was not added",
      [`/modnote some_user ${"x".repeat(251)}`]: `holds 250 characters, and this has 251.\n${"x".repeat(251)}`,
    };
    for (const [line, expected] of Object.entries(mistakes))
      expect(await world.ask(line, world[platform])).toContain(expected);
    expect(await world.rows("select key from settings")).toEqual([]);
    expect(await world.rows("select key from subreddits where watched")).toEqual([{ key: "plants" }]);
    expect(world.site.modNotes).toEqual([]);
  });

  test("/config layers a subreddit's settings over the team's, and refuses contradictions", async () => {
    const world = await running({ subreddits: ["Plants", "Cacti"] });
    const ask = (line) => world.ask(`/config ${line}`, world[platform]);
    expect(await ask("set score.window 20")).toContain("Several subreddits are watched");
    expect(await ask("set SCORE.REPORTTHRESHOLD 0,5 subreddit:Plants")).toContain(
      "is now 0.5 in r/Plants (it was 0.4)",
    );
    expect(await ask("set score.reportThreshold 30% subreddit:all")).toContain("keep their own value: r/plants");
    expect(await ask("show subreddit:Cacti")).toContain("score.reportThreshold 0.3 (team default)");
    expect(await ask("show section:score subreddit:Plants")).toContain("0.5 (set here)\nThe lowest score");

    await ask("set score.report on subreddit:all");
    await ask("set score.remove on subreddit:all");
    expect(await ask("set score.removeThreshold 0.45 subreddit:all")).toMatch(
      /In r\/plants: .* must be above[\s\S]*still 0.6/,
    );
    expect(await ask("reset score.reportThreshold subreddit:Plants")).toContain("is now 0.3");
    expect(await ask("set score.removeThreshold 0.35 subreddit:all")).toContain("is now 0.35");
    expect(await ask("reset score.reportThreshold subreddit:all")).toContain("must be above");
    expect(await ask("show")).toContain("score.reportThreshold 0.3");
  });

  test("/config watch and unwatch change the set, and a restart keeps that", async () => {
    const world = await running();
    const ask = (line) => world.ask(line, world[platform]);
    world.site.addSubreddit("Foreign", { botIsModerator: false });
    world.site.addSubreddit("Cacti", { botPermissions: ["posts"] });
    world.past("Some_User", "xxxxx", { subreddit: "Cacti" });
    expect(await ask("/config watch Foreign")).toContain("u/modroom_bot is not one of its moderators");
    expect(await ask("/config watch r/cacti")).toMatch(/Watching r\/cacti[\s\S]*Manage Users/);
    expect(await ask("/config unwatch Plants")).toContain("No longer watching r/Plants");
    await world.stop();
    await world.start();

    world.comment("Some_User", "In plants");
    world.comment("Some_User", "In cacti", { subreddit: "Cacti" });
    await world.settle();
    expect(world[platform].messages()).toMatchObject([{ text: expect.stringContaining("In cacti") }]);
  });

  test("/modnote adds a labelled note, once", async () => {
    const world = await running();
    const line = '/modnote u/Some_User "Sells seeds at https://example.com/?a=1&b=2, label:x" label:SPAM_WATCH';
    expect(await world.ask(line, world[platform])).toContain("Note added to u/Some_User in r/Plants (Spam watch)");
    expect(await world.ask(line, world[platform])).toContain("not added again");
    expect(world.site.modNotes).toMatchObject([
      { user: "Some_User", note: "Sells seeds at https://example.com/?a=1&b=2, label:x", label: "SPAM_WATCH" },
    ]);
  });

  test("/modroom help lists every command, and status tells how things stand, with this chat alone", async () => {
    const world = await createWorld();
    world.past("troll", "xxxxx");
    const other = world.chats.find((chat) => chat.platform !== platform);
    const credentials = Object.keys(other.env).filter((name) => !name.endsWith("_URL"));
    await world.start(Object.fromEntries(credentials.map((name) => [name, ""])));
    world.comment("troll");
    await world.settle();

    const help = await world.ask("/modroom help", world[platform]);
    expect(help).toMatch(/^.*\n\/queue –.*\n\/user user –.*\n\/repeats link –.*\n\/stats –.*\n\/config show –/);
    for (const { name } of COMMANDS) expect(help).toContain(`/${name}`);
    expect(await world.ask("/modroom status", world[platform])).toMatch(
      /of 1000000 left[\s\S]*Open cases: 1[\s\S]*r\/Plants: read/,
    );
    expect(other.requests).toEqual([]);
  });
});

test("Slack takes every command after /modroom too, and explains a line that it cannot read", async () => {
  const world = await running();
  expect(await world.ask("/modroom score some_user Plants")).toContain("0.60");
  expect(await world.ask("/modroom config set exemptUsers one_user, u/two+three")).toContain(
    "u/one_user, u/two, u/three",
  );
  expect(await world.ask("/modroom")).toContain("Modroom's commands");
  expect(await world.ask("/modroom scroe x")).toContain("The nearest is /modroom score");
  expect(await world.ask("/score")).toContain("The user is missing. Usage: /score user [subreddit:…]");
  expect(await world.ask("/score some_user sub:Plants")).toContain('Did not expect "sub:Plants"');
  expect(await world.ask("/modnote some_user hello label:nice")).toContain("Expected one of ABUSE_WARNING");
});

test("Discord completes keys, sections, values and subreddits, for moderators only", async () => {
  const { discord } = await running();
  const values = async (...args) => (await discord.autocomplete(...args)).map(({ value }) => value);
  expect(await values("/config reset alertthr", "key")).toEqual(["score.alertThreshold"]);
  expect(await discord.autocomplete("/config set AutoModerator", "key")).toMatchObject([
    { value: "ignoreAutomod", name: "ignoreAutomod – All checks skip AutoModerator." },
  ]);
  expect((await values("/config edit sco", "section")).slice(0, 2)).toEqual(["score", "explain-scores"]);
  expect(await values("/config set OBSERVEONLY", "value")).toEqual(["on", "off"]);
  expect(await values("/config set explain.exclusionType bo", "value")).toEqual(["body", "both"]);
  expect(await values("/config set score.window", "value")).toEqual(["10"]);
  expect(await values("/config set score.window 1", "value")).toEqual([]);
  expect(await values("/config history", "subreddit")).toEqual(["all", "Plants"]);
  expect(await values("/score someone subreddit:pl", "subreddit")).toEqual(["Plants"]);
  expect(await values("/score someone subreddit:pl", "subreddit", { user: discord.stranger })).toEqual([]);
});
