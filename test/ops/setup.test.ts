import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { COMMANDS } from "../../commands/all-commands.ts";
import { PERMISSION_BITS, secondChannel } from "../../sandbox/discord/guild.ts";
import { startSlackSandbox } from "../../sandbox/slack/server.ts";
import { readEnvFile } from "../../src/ops/startup/env-file.ts";
import { SCOPES } from "../../src/reddit/data-api/authorisation.ts";
import { addressesOf, startInit } from "../support/conversation.ts";
import { contentsOf, createDatabase, query } from "../support/database.ts";
import { runModroom, scratchFolder } from "../support/process.ts";
import { createWorld, secretsOf } from "../support/world.ts";

function expectNoSecrets(world, output) {
  const secrets = secretsOf(world).filter((secret) => secret !== "sandbox-reddit-");
  for (const secret of secrets) expect(output).not.toContain(secret);
  expect(output).not.toMatch(/sandbox-reddit-(?!client-id)|wrong-secret|\n\s+at /);
}

async function occupiedPort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return { redirectUri: `http://127.0.0.1:${server.address().port}/back`, free: () => server.close() };
}

/** Does what the browser would on Reddit's page, and returns where it is sent. */
async function visitConsentPage(talk) {
  const [link] = /http\S+authorize\?\S+/.exec(await talk.hear("? Redirected address"));
  const response = await fetch(link, { redirect: "manual", headers: { "user-agent": "Mozilla/5.0" } });
  return response.headers.get("location");
}

describe("modroom init", () => {
  test("asks again after each refusal, and writes a .env that the doctor passes", async () => {
    const world = await createWorld();
    const { env } = world;
    const folder = scratchFolder();
    const path = join(folder, ".env");
    writeFileSync(path, "\ufeff# Ours\r\nMODROOM_HTTP_PORT = 0\r\nREDDIT_REFRESH_TOKEN=stale\r\n", "utf16le");
    world.site.addSubreddit("Cacti", { botIsModerator: false });
    const talk = startInit(world, folder);

    await talk.answer("Which route?", "data");
    await talk.answer("Reddit client id", env.REDDIT_CLIENT_ID);
    await talk.answer("Reddit client secret", "wrong-secret-1");
    expect(await talk.answer("Reddit client id", "")).toContain("not accepted by Reddit");
    expect(readEnvFile(path).REDDIT_CLIENT_SECRET).toBeUndefined();
    await talk.answer("Reddit client secret", ` ${env.REDDIT_CLIENT_SECRET} `);
    await talk.answer("How does the bot log in?", "Password");
    await talk.answer("The bot's user name", env.REDDIT_USERNAME);
    await talk.answer("The bot's password", "wrong-secret-2");
    expect(await talk.answer("The bot's user name", "")).toContain("REDDIT_PASSWORD is not accepted");
    await talk.answer("The bot's password", env.REDDIT_PASSWORD);
    await talk.answer("Subreddits", "r/Plants, Cacti");
    await talk.hear("is not one of its moderators");
    world.site.setBotModerator("Cacti", true);
    await talk.answer("Subreddits", "");
    await talk.answer("Where does the team chat?", "both");

    await talk.answer("Discord bot token", "wrong-secret-3");
    await talk.answer("Discord bot token", env.DISCORD_TOKEN);
    const [invite] = /https:\S+oauth2\S+/.exec(await talk.answer("Discord server", "111111111111111111"));
    expect(Object.fromEntries(new URL(invite).searchParams)).toEqual({
      client_id: "1200000000000000100",
      scope: "bot applications.commands",
      permissions: String(Object.values(PERMISSION_BITS).reduce((all, bit) => all | bit)),
    });
    const link = `https://discord.com/channels/${env.DISCORD_GUILD_ID}/${env.DISCORD_CHANNEL_ID}`;
    const grant = world.discord.deny(env.DISCORD_CHANNEL_ID, "Embed Links");
    expect(await talk.answer("Discord server", link)).toContain("not a member of that server");
    await talk.answer("Discord mod channel", link);
    await talk.hear("lacks the permission Embed Links");
    grant();
    await talk.answer("Discord mod channel", "");
    await talk.answer("Moderators' roles", env.DISCORD_GUILD_ID);
    expect(await talk.answer("Moderators' roles", "@moderators")).toContain("must not hold @everyone");

    const manifest = JSON.parse(/^{.*^}/ms.exec(await talk.answer("Slack bot token", env.SLACK_APP_TOKEN))[0]);
    const slashCommands = manifest.features.slash_commands.map(({ command }) => command);
    expect(slashCommands).toEqual([...new Set(COMMANDS.map(({ name }) => `/${name.split(" ")[0]}`))]);
    expect(await talk.answer("Slack bot token", env.SLACK_BOT_TOKEN)).toContain("starts with xoxb-");
    await talk.answer("Slack app token", "xapp-wrong-secret-4");
    await talk.answer("Slack app token", env.SLACK_APP_TOKEN);
    await talk.answer("Slack mod channel", world.slack.unjoinedChannelId);
    await talk.answer("Slack mod channel", `https://team.slack.com/archives/${env.SLACK_CHANNEL_ID}`);
    await talk.answer("Moderators' member ids", env.SLACK_MOD_USER_IDS);
    await talk.answer("Address of your own Postgres", world.databaseUrl.replace("modroom@", "nobody:wrong-secret-5@"));
    expect(await talk.answer("Address of your own Postgres", "none")).toContain("cannot connect to Postgres");
    expect(await talk.exited).toBe(0);

    expectNoSecrets(world, talk.output);
    expect({ ...readEnvFile(path), ...addressesOf(world) }).toEqual({
      ...env,
      MODROOM_HTTP_PORT: "0",
      REDDIT_REFRESH_TOKEN: "",
      SUBREDDITS: "r/Plants, Cacti",
      DATABASE_URL: "",
    });
    expect(readFileSync(path, "utf8")).toMatch(/^# Ours\nMODROOM_HTTP_PORT = 0\n/);
    expect(statSync(path).mode & 0o777).toBe(0o600);

    const doctor = runModroom(["doctor"], addressesOf(world), folder);
    expect(await doctor.exited, doctor.output).toBe(0);
    expect(doctor.output).toContain("r/Cacti: the bot has the permissions it needs");
    expect(readdirSync(folder)).toEqual([".env"]);
    expect(world.writes()).toEqual([]);
  });

  test("gets a refresh token by the redirect or by a paste, and loses nothing when it is cut short", async () => {
    const world = await createWorld();
    const { consent, refreshToken } = world.reddit;
    const folder = scratchFolder();
    const path = join(folder, ".env");
    const port = await occupiedPort();
    consent.redirectUri = port.redirectUri;

    const pasting = startInit(world, folder);
    await pasting.answer("Which route?", "data-api");
    await pasting.answer("Reddit client id", world.env.REDDIT_CLIENT_ID);
    await pasting.answer("Reddit client secret", world.env.REDDIT_CLIENT_SECRET);
    await pasting.answer("How does the bot log in?", "");
    await pasting.answer("The app's redirect uri", port.redirectUri);
    const first = await visitConsentPage(pasting);
    pasting.child.stdin.write(`${first.replace("code=", "code=x")}\n`);
    expect(await pasting.answer("The app's redirect uri", "")).toContain("does not accept that code");
    pasting.child.stdin.write(`${first}\n${await visitConsentPage(pasting)}\n`);
    expect(await pasting.hear("? Subreddits")).toMatch(/not where the link above led[\s\S]*Logged in as/);
    pasting.child.kill("SIGINT");
    expect(await pasting.exited).toBe(130);
    expect(readEnvFile(path)).toEqual({
      REDDIT_CLIENT_ID: world.env.REDDIT_CLIENT_ID,
      REDDIT_CLIENT_SECRET: world.env.REDDIT_CLIENT_SECRET,
      REDDIT_REFRESH_TOKEN: refreshToken,
    });

    port.free();
    consent.allows = false;
    appendFileSync(path, `DISCORD_TOKEN=${world.env.DISCORD_TOKEN}\n`);
    const listening = startInit(world, folder);
    listening.child.stdin.write(`\n\n\nbrowser\n${port.redirectUri}\n`);
    await fetch(await visitConsentPage(listening));
    await listening.hear("Access was declined");
    consent.allows = true;
    await listening.answer("The app's redirect uri", "back");
    await listening.answer("How does the bot log in?", "browser");
    await listening.answer("The app's redirect uri", port.redirectUri);
    const back = await visitConsentPage(listening);
    expect((await fetch(back.replace("state=", "state=x"))).status).toBe(404);
    expect(await (await fetch(back)).text()).toContain("go back to modroom init");
    expect(await listening.answer("Subreddits", "Plants")).toContain("Logged in as");
    await listening.answer("Where does the team chat?", "slack");
    await listening.answer("Discord was set up before", "yes");
    listening.child.stdin.end();
    expect(await listening.exited).toBe(1);
    expect(listening.output).toContain("The answers ended before the questions");
    expect(readEnvFile(path)).toMatchObject({
      REDDIT_REFRESH_TOKEN: refreshToken,
      SUBREDDITS: "Plants",
      DISCORD_TOKEN: "",
    });
    expectNoSecrets(world, pasting.output + listening.output);
  });
});

describe("modroom doctor", () => {
  async function failuresOf(world, variables) {
    const run = runModroom(["doctor"], { ...world.env, ...variables });
    expect(await run.exited, run.output).toBe(1);
    expectNoSecrets(world, run.output);
    expect(run.output).not.toContain("Change it in .env");
    return [...run.output.matchAll(/^FAIL {2}(.*)\n +To mend: \S/gm)].map(([, problem]) => problem);
  }

  test("goes by what the database says is in use, and changes nothing", async () => {
    const world = await createWorld({ subreddits: ["Plants", "Cacti", "Ferns"] });
    await world.startWith(
      "explain.enabled on subreddit:Plants",
      `channel.discord ratio #${secondChannel.id} subreddit:all`,
    );
    await world.ask("/config unwatch Ferns");
    await world.stop();
    for (const name of ["Plants", "Cacti"]) world.site.setBotPermissions(name, ["posts", "access"]);
    world.site.setBotModerator("Ferns", false);
    world.discord.deny(secondChannel.id, "Send Messages");
    world.reddit.limitScopes(SCOPES.filter((scope) => scope !== "modnote"));
    const slack = await startSlackSandbox({ scopes: ["commands", "channels:history"] });
    onTestFinished(() => slack.close());
    const before = await contentsOf(world.databaseUrl);

    const variables = { ...slack.env, REDDIT_REFRESH_TOKEN: world.reddit.refreshToken, SUBREDDITS: "ferns,Nowhere" };
    expect(await failuresOf(world, { ...variables, DATABASE_URL: world.databaseUrl })).toEqual([
      "REDDIT_REFRESH_TOKEN lacks these scopes: modnote.",
      "r/Plants: the bot lacks Manage Mod Mail.",
      "r/Nowhere: Reddit does not know it.",
      `channel.discord #${secondChannel.id}: The bot lacks the permission Send Messages.`,
      "SLACK_BOT_TOKEN needs the scope chat:write.",
    ]);
    expect(await contentsOf(world.databaseUrl)).toEqual(before);
    expect(world.writes()).toEqual([]);
    const nameless = world.reddit.requests.filter(({ userAgent }) => !userAgent.includes("/u/modroom_bot"));
    expect(nameless.map(({ path }) => path)).toEqual(["/api/v1/access_token", "/api/v1/me"]);
  });

  test("fails a refused login, a service that is down and a newer database", async () => {
    const world = await createWorld();
    const DATABASE_URL = await createDatabase("migrated");
    await query(DATABASE_URL, "insert into kysely_migration values ('9999-future', '2999-01-01T00:00:00.000Z')");
    const gone = await startSlackSandbox();
    await gone.close();
    const wrong = { ...gone.env, REDDIT_PASSWORD: "wrong-secret-1", DISCORD_CHANNEL_ID: "general", DATABASE_URL };
    expect(await failuresOf(world, wrong)).toEqual(
      ["DISCORD_CHANNEL_ID must be", "newer Modroom", "REDDIT_PASSWORD is not accepted", "no usable answer"].map(
        (text) => expect.stringContaining(text),
      ),
    );
  });
});
