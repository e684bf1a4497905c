import { pino } from "pino";
import { expect, test } from "vitest";
import { COMMANDS } from "../../commands/all-commands.ts";
import { Timeline } from "../../sandbox/reddit/timeline.ts";
import { createSlack } from "../../src/chat/slack/slack.ts";
import { rehearseInChat } from "../../src/ops/rehearsal/in-chat.ts";
import { rehearseOnReddit } from "../../src/ops/rehearsal/on-reddit.ts";
import { Results } from "../../src/ops/rehearsal/results.ts";
import { connectReddit } from "../../src/ops/startup/connect-reddit.ts";
import { readEnvironment } from "../../src/ops/startup/environment.ts";
import { runModroom } from "../support/process.ts";
import { createWorld, MOD, PACE, secretsOf } from "../support/world.ts";

const SUBREDDIT = "SecretGarden";
const BOT = "modroom_bot";

async function garden(options = {}) {
  const world = await createWorld({ subreddits: [SUBREDDIT], ...options });
  world.site.account("my_alt");
  return world;
}

function rehearse(world, answers, subreddit = SUBREDDIT) {
  const run = runModroom(["doctor", "--rehearse", subreddit], { ...world.env, DATABASE_URL: world.databaseUrl });
  run.input.end(answers.map((answer) => `${answer}\n`).join(""));
  return run;
}

const reportOf = ({ output }) => output.slice(output.indexOf("safe to share"));
const linesOf = (run, outcome) =>
  reportOf(run)
    .split("\n")
    .filter((line) => line.startsWith(outcome));

/** What the rehearsal has left standing, of all that it can take back. */
function leftovers({ site }) {
  const own = [...Timeline.newestFirst([site.account(BOT).history])];
  return [
    ...own.filter(({ deleted }) => !deleted).map(({ fullname }) => fullname),
    ...[...site.bans(SUBREDDIT), ...site.mutes(SUBREDDIT)].map(({ user }) => user),
    ...site.subreddit(SUBREDDIT).approvedUsers.keys(),
    ...(site.userFlair(SUBREDDIT, BOT) ? ["flair"] : []),
  ];
}

async function clickInBoth(world) {
  for (const chat of world.chats) await chat.click((await world.card(chat, "should click this")).id, "Click to test");
}

test("a rehearsal does everything once, takes it back, and names nobody in its report", async () => {
  const world = await garden();
  const run = rehearse(world, ["yes", "yes", "u/my_atl", "u/my_alt", "u/my_alt", "u/My_Alt"]);
  for (const chat of world.chats) {
    const card = await world.card(chat, "should click this");
    await chat.click(card.id, "Click to test", { user: chat.stranger });
    // Discord takes only commands that are registered, so this shows that the team's are still there.
    expect(await world.ask("/queue", chat)).toContain("Only a rehearsal is listening");
  }
  await clickInBoth(world);

  expect([await run.exited, linesOf(run, "FAIL"), linesOf(run, "skipped")]).toEqual([0, [], []]);
  expect(linesOf(run, "not tried")).toEqual([expect.stringContaining("share link")]);
  expect(reportOf(run)).toMatch(/ok +Unban the test account[\s\S]*ok +Delete the post[\s\S]*ok +Slack: get a click:/);
  for (const word of [SUBREDDIT, BOT, "my_alt", "mod_one", ...secretsOf(world)])
    expect(reportOf(run)).not.toContain(word);
  expect(leftovers(world)).toEqual([]);
  const named = world.reddit.requests.flatMap(
    ({ method, params }) => (method === "POST" && (params.name ?? params.user)) || [],
  );
  expect(new Set(named)).toEqual(new Set([BOT, "my_alt"]));
  for (const chat of world.chats) expect(chat.messages()).toMatchObject([{ buttons: [] }]);
});

test("beside a running service it opens no connection, and without a test account it restricts nobody", async () => {
  const world = await garden();
  world.site.setBotPermissions(SUBREDDIT, ["posts", "access"]);
  await world.startWith();
  const connections = () => world.slack.requests.filter(({ path }) => path.includes("connections.open")).length;
  const before = connections();
  const run = rehearse(world, ["yes"]);
  await clickInBoth(world);

  expect([await run.exited, connections()]).toEqual([0, before]);
  expect(reportOf(run).match(/ok +\w+: get a click through the running service/g)).toHaveLength(2);
  expect(reportOf(run)).toMatch(/skipped +Flair the post: the bot lacks Manage Flair[\s\S]*not tried Ban the test/);
  expect(world.reddit.requests.filter(({ params }) => ["banned", "muted"].includes(params.type))).toEqual([]);
});

test("it writes nothing without a yes, and cleans up after Ctrl-C", async () => {
  const world = await garden();
  const declined = rehearse(world, []);
  expect([await declined.exited, world.reddit.requests]).toEqual([1, []]);
  expect(declined.output).toMatch(/in r\/SecretGarden[\s\S]*These stay[\s\S]*Nothing was done/);

  const stopped = Promise.withResolvers();
  world.reddit.faults.add({
    match: /api\/lock/,
    times: 1,
    delayMs: 20_000,
    until: stopped.promise,
    afterHandling: true,
  });
  const run = rehearse(world, ["y"]);
  await expect.poll(world.writes).toContainEqual(expect.stringMatching(/^lock/));
  expect(leftovers(world)).toHaveLength(2);
  void run.stop("SIGINT");
  await expect.poll(() => run.output).toContain("cleaning up first");
  stopped.resolve();
  expect([await run.exited, leftovers(world), world.slack.messages()]).toEqual([130, [], []]);
  expect(reportOf(run)).toContain("It was interrupted");
});

test("lost answers are cleaned up, the team's own state is left alone, and a click has a time limit", async () => {
  const world = await garden();
  const { site, reddit: sandbox } = world;
  const environment = readEnvironment(world.env);
  const { signal } = new AbortController();
  const play = async (subreddit = SUBREDDIT) => {
    const results = new Results(() => {});
    const rehearsal = {
      reddit: connectReddit(environment.reddit),
      subreddit,
      testAccount: "my_alt",
      patienceMs: 200,
      signal,
    };
    return { byHand: await rehearseOnReddit(rehearsal, results), report: results.report("a route", false).join("\n") };
  };

  site.addSubreddit("Strangers", { botIsModerator: false });
  expect((await play("Strangers")).report).toMatch(/FAIL.*does not moderate the subreddit\n0 ok/);
  expect(world.writes()).toEqual([]);

  sandbox.faults.add({ match: /api\/(submit|friend)/, afterHandling: true, drop: true });
  sandbox.faults.add({ match: /api\/del/, times: 1, respond: { status: 503 } });
  const lost = await play();
  expect(lost.report).toMatch(/FAIL +Make a post[\s\S]*FAIL +Ban the test account[\s\S]*ok +Delete the post/);
  expect([lost.byHand, leftovers(world)]).toEqual([[], []]);

  sandbox.faults.clear();
  site.ban({ subreddit: SUBREDDIT, user: "my_alt", moderator: MOD });
  site.setUserFlair(SUBREDDIT, BOT, { text: "Our bot" });
  const pinned = [1, 2].map(() => site.post({ subreddit: SUBREDDIT, author: MOD, title: "Rules", stickied: true }));
  const body = { reason: "NOPE", explanation: `u/my_alt may not in r/${SUBREDDIT}` };
  sandbox.faults.add({ match: /api\/del/, respond: { status: 403, body } });
  const refused = await play();
  expect(refused.report).toContain("FAIL      Delete the post: Reddit refused (403, NOPE)");
  expect(refused.report).not.toMatch(/my_alt|SecretGarden/);
  expect(refused.byHand).toEqual(["comment", "post"].map((kind) => expect.stringContaining(`Delete the ${kind}`)));
  expect([site.bans(SUBREDDIT), site.userFlair(SUBREDDIT, BOT), pinned]).toMatchObject([
    [{ days: null, moderator: MOD }],
    { text: "Our bot" },
    [{ stickied: true }, { stickied: true }],
  ]);

  const log = pino({ enabled: false });
  const results = new Results(() => {});
  const waiting = { commands: COMMANDS, log, serviceRuns: false, clickWaitMs: 200, signal };
  await rehearseInChat(createSlack(environment.slack, log, 0), waiting, results);
  expect(results.all.filter(({ outcome }) => outcome !== "ok")).toMatchObject([{ name: "Slack: get a click" }]);
  expect(world.slack.messages()).toMatchObject([{ buttons: [] }]);
});

test("through the connector, what the route lacks is skipped and nothing fails", async () => {
  const world = await garden({ route: "connector" });
  const reddit = connectReddit(readEnvironment(world.env).reddit, { gapMs: PACE.requestGapMs });
  const failures = [];
  const results = new Results((name, error) => failures.push(`${name}: ${error.message}`));
  const { signal } = new AbortController();
  await rehearseOnReddit({ reddit, subreddit: SUBREDDIT, testAccount: "my_alt", patienceMs: 3000, signal }, results);
  reddit.close();

  expect(failures).toEqual([]);
  const report = results.report("the connector", false).join("\n");
  expect(report).toMatch(/ok +Hear of the comment by a trigger[\s\S]*ok +Unban the test account/);
  for (const lack of reddit.lacks) expect(report).toMatch(new RegExp(`^skipped.*${lack}`, "m"));
  const own = [...Timeline.newestFirst([world.site.account(await reddit.botName()).history])];
  expect([own.map(({ deleted }) => deleted), leftovers(world)]).toEqual([[true, true], []]);
});
