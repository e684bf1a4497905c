import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { createDatabase, query } from "../support/database.ts";
import { runModroom, scratchFolder } from "../support/process.ts";
import { createWorld, secretsOf } from "../support/world.ts";

async function expectRefusedStart(world, env, named) {
  const folder = scratchFolder();
  const run = runModroom(["start"], env, folder);
  expect(await run.exited).toBe(1);
  expect(run.output.match(/Modroom cannot start/g)).toHaveLength(1);
  for (const variable of named) expect(run.output).toContain(variable);
  expect(run.output).not.toMatch(/\n\s+at |wrong-secret/);
  for (const secret of secretsOf(world)) expect(run.output).not.toContain(secret);
  expect(readdirSync(folder)).toEqual([]);
  return run.output;
}

describe("modroom start", () => {
  test("reads a .env saved on Windows, survives kill -9, and keeps its data folder to itself, and moves out of it", async () => {
    const world = await createWorld();
    world.past("troll", "x.x.x");
    const folder = scratchFolder();
    const lines = Object.entries({ ...world.env, SUBREDDITS: "r/Plants" }).map(
      ([name, value]) => `${name} = "${value}" `,
    );
    writeFileSync(join(folder, ".env"), `\ufeff${lines.join("\r\n")}\r\n`, "utf16le");
    // Should the file be misread, the clients must still stay on loopback.
    const addresses = Object.fromEntries(Object.entries(world.env).filter(([name]) => name.endsWith("_URL")));

    const first = runModroom(["start"], addresses, folder);
    await first.running();
    const comment = world.comment("troll");
    const [card] = await world.cardsSay("User Score");
    await first.stop("SIGKILL");

    const second = runModroom(["start"], addresses, folder);
    await second.running();
    const intruder = runModroom(["start"], addresses, folder);
    expect(await intruder.exited).toBe(1);
    expect(intruder.output).toContain("another Modroom is already running");

    await world.discord.click(card.id, "Approve");
    await world.cardsSay("Approved by mod_one in Discord");
    const [backup, restore] = [
      ["backup", "live.gz"],
      ["restore", "live.gz", "--replace"],
    ];
    expect(await runModroom(backup, {}, folder).exited).toBe(0);
    const restoreInUse = runModroom(restore, {}, folder);
    expect(await restoreInUse.exited).toBe(1);
    expect(restoreInUse.output).toMatch(/already running.*\nNothing was restored or changed/);
    expect(await second.stop("SIGINT")).toBe(0);
    expect(first.output).not.toMatch(/"level":"(warn|error|fatal)"|Warning/);
    for (const secret of secretsOf(world)) expect(first.output + second.output).not.toContain(secret);

    expect(await runModroom(["backup", "stopped.gz"], {}, folder).exited).toBe(0);
    for (const file of ["live.gz", "stopped.gz"]) {
      const DATABASE_URL = await createDatabase();
      expect(await runModroom(["restore", file, "--catch-up"], { DATABASE_URL }, folder).exited).toBe(0);
      expect(await query(DATABASE_URL, "select item_id, open from cases")).toEqual([
        { item_id: comment.fullname, open: false },
      ]);
    }
    expect(world.writes()).toEqual([`approve ${comment.fullname}`]);
    for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
    expect(existsSync(join(folder, "modroom-data/postgres/PG_VERSION"))).toBe(true);
    expect(existsSync(join(folder, "modroom-data/postgres/postmaster.pid"))).toBe(false);
  });

  test("names every variable that is missing", async () => {
    const named = [
      "REDDIT_CLIENT_ID",
      "REDDIT_CLIENT_SECRET",
      "REDDIT_USERNAME",
      "REDDIT_PASSWORD",
      "DISCORD_TOKEN",
      "SLACK_BOT_TOKEN",
    ];
    await expectRefusedStart(await createWorld(), { MODROOM_HTTP_PORT: "80a" }, [...named, "MODROOM_HTTP_PORT"]);
  });

  test("names every credential that a service refuses, in one message", async () => {
    const world = await createWorld();
    const wrong = {
      REDDIT_PASSWORD: "wrong-secret-1",
      DISCORD_TOKEN: "wrong-secret-2",
      SLACK_BOT_TOKEN: "xoxb-wrong-secret-3",
      SLACK_APP_TOKEN: "xapp-wrong-secret-4",
      DATABASE_URL: world.databaseUrl.replace("modroom@", "stranger:wrong-secret-5@"),
    };
    await expectRefusedStart(world, { ...world.env, ...wrong }, Object.keys(wrong));
  });

  test("names wrong ids and a malformed value together, and blames nothing that is right", async () => {
    const world = await createWorld();
    const wrong = {
      REDDIT_CLIENT_SECRET: "wrong-secret-1",
      DISCORD_CHANNEL_ID: "111111111111111111",
      DISCORD_MOD_ROLE_IDS: "222222222222222222",
      SLACK_CHANNEL_ID: world.slack.unjoinedChannelId,
      SUBREDDITS: "Plants, wrong-secret!",
    };
    const output = await expectRefusedStart(world, { ...world.env, ...wrong }, Object.keys(wrong));
    expect(output).not.toMatch(/REDDIT_PASSWORD|DISCORD_TOKEN|DISCORD_GUILD_ID|SLACK_BOT_TOKEN/);
  });

  test("leaves a database from a newer release alone", async () => {
    const world = await (await createWorld()).start();
    await world.stop();
    await query(world.databaseUrl, "insert into kysely_migration values ('9999-future', '2999-01-01T00:00:00.000Z')");
    await expectRefusedStart(world, { ...world.env, DATABASE_URL: world.databaseUrl }, ["newer Modroom"]);
  });
});

test("modroom demo --terminal shows cards from both chats and leaves nothing behind", async () => {
  const folder = scratchFolder();
  const run = runModroom(["demo", "--terminal"], { TMPDIR: folder }, folder);
  expect(await run.exited).toBe(0);
  for (const text of [
    "Discord, mod channel",
    "Slack, mod channel",
    "User Score 0.60",
    "[ Remove ]",
    "4 of 6",
    "Stolen photo",
    "(the picture)",
    "4 repeats found",
    "Campaign: the same text",
    ">!It flowered",
    "No valid explanation",
    "Explained late",
    "Ratio 15",
    "of their activity links to leafy.example",
    "modmail from u/demo_blogger",
    "Post restored by mod_two in Discord",
  ]) {
    expect(run.output).toContain(text);
  }
  expect(readdirSync(folder)).toEqual([]);
});

test("modroom demo finds a free port, answers only its own page, and leaves nothing behind", async () => {
  // If this fails, the usual port is taken already.
  const squatter = createServer()
    .on("error", () => {})
    .listen(4780, "127.0.0.1");
  onTestFinished(() => void squatter.close());
  const folder = scratchFolder();
  const run = runModroom(["demo"], { TMPDIR: folder }, folder);
  await expect.poll(() => run.output, { timeout: 90_000 }).toContain("Open http://127.0.0.1:");
  const url = new URL(/Open (\S+)/.exec(run.output)[1]);
  expect(url.port).not.toBe("4780");
  const ask = (path, headers = {}, body = undefined) =>
    new Promise((resolve, reject) => {
      const answered = async (response) => resolve(`${response.statusCode} ${await textOf(response)}`);
      request(new URL(path, url), { method: body ? "POST" : "GET", headers }, answered)
        .on("error", reject)
        .end(body);
    });

  expect(await ask("/")).toMatch(/^200 <!doctype html>/);
  await expect.poll(() => ask("/view")).toContain("User Score 0.60");
  const post = (title) => JSON.stringify({ type: "post", title, needsExplanation: false });
  expect(await ask("/view", { host: `elsewhere.example:${url.port}` })).toMatch(/^403/);
  for (const origin of ["https://elsewhere.example", "http://127.0.0.1:1", "null"])
    expect(await ask("/act", { origin }, post("From elsewhere"))).toMatch(/^403/);
  expect(await ask("/act", {}, post(" "))).toBe("400 Type something first");
  expect(await ask("/act", {}, "{")).toMatch(/^400/);
  expect(await ask("/demo.js")).toMatch(/^404/);
  const view = await ask("/act", { origin: url.origin }, post("From the page"));
  expect(view).toContain("From the page");
  expect(view).not.toContain("From elsewhere");

  expect(await run.stop("SIGINT")).toBe(0);
  expect(readdirSync(folder)).toEqual([]);
});

test("an unknown command gets the usage and exit code 1", async () => {
  const run = runModroom(["strat"], {});
  expect(await run.exited).toBe(1);
  expect(run.output).toMatch(/no command "strat"[\s\S]*Usage: modroom/);
});
