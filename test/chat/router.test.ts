import { createRequire } from "node:module";
import { describe, expect, onTestFinished, test } from "vitest";
import { startDiscordSandbox } from "../../sandbox/discord/server.ts";
import { startSlackSandbox } from "../../sandbox/slack/server.ts";
import { DIALOG_LIMITS, says } from "../../src/chat/card.ts";
import { fileOption, optional } from "../../src/chat/command.ts";
import { downloadAttachment } from "../../src/chat/discord/attachments.ts";
import { createDiscord } from "../../src/chat/discord/discord.ts";
import { ChannelRefusal, Unanswered } from "../../src/chat/platform.ts";
import { Router } from "../../src/chat/router.ts";
import { createSlack } from "../../src/chat/slack/slack.ts";
import { stayConnected } from "../../src/chat/stay-connected.ts";
import { InputError } from "../../src/input/input-error.ts";
import { createLog } from "../../src/log.ts";
import { readEnvironment } from "../../src/ops/startup/environment.ts";

const LONG_FILE = Array.from({ length: 3000 }, (_, line) => `  key${line}: "<@1> & \`\`\`"\n`).join("");
const form = (value) => ({
  title: "A form",
  intro: "Read *this* first",
  submitLabel: "Send",
  fields: [
    { kind: "text", name: "text", label: "Text", value, maxLength: 10, hint: "Any text" },
    { kind: "text", name: "extra", label: "Extra", value: "", maxLength: 10, optional: true, short: true },
  ],
});
const mode = {
  description: "What to do",
  parse: String,
  input: { suggest: async (_db, { other }) => [{ value: "v", label: `After ${other}` }, "plain"] },
};
const COMMANDS = [
  {
    name: "try",
    description: "A command",
    options: {
      mode,
      other: optional({ description: "More", parse: String }),
      file: optional(fileOption("A file", 2000)),
    },
    async dialog({ mode }, { moderator }) {
      if (mode === "refuse") throw new InputError("Not that.");
      const length = DIALOG_LIMITS[moderator.platform].characters + (mode === "over" ? 1 : 0);
      return ["form", "over"].includes(mode) ? { id: "form:a:b", ...form("x".repeat(length)) } : undefined;
    },
    async run({ mode, file }) {
      if (file) return says(`${file.name}: ${[...file.bytes]}`);
      if (mode === "export") return { ...says("Here"), file: { name: "all.yaml", text: LONG_FILE } };
      return { body: [{ pre: "  a  ```\n@everyone" }], buttons: [{ id: "form:c", label: "Open" }] };
    },
  },
];
const BUTTONS = [
  {
    name: "form",
    kind: "asks",
    open: async () => form("short"),
    submit: async (argument, values) => says(`${argument} ${JSON.stringify(values)}`),
  },
];

/** A sandbox, and any number of processes' worth of real clients in front of a router that needs no database. */
async function connect(platform, processes = 1, commands = COMMANDS) {
  const chat = await (platform === "discord" ? startDiscordSandbox() : startSlackSandbox());
  const logs = [];
  const log = createLog([], { write: (line) => logs.push(JSON.parse(line)) });
  const stopping = new AbortController();
  const create = platform === "discord" ? createDiscord : createSlack;
  const clients = Array.from({ length: processes }, () => create(readEnvironment(chat.env)[platform], log));
  const router = new Router({ store: {}, log, commands }, BUTTONS);
  await Promise.all(clients.map((client) => stayConnected(client, router, log, stopping.signal)));
  onTestFinished(async () => {
    await router.idle();
    stopping.abort();
    await Promise.all(clients.map((client) => client.disconnect()));
    await chat.close();
    expect(chat.rejections).toEqual([]);
    expect(logs.filter(({ level }) => level !== "info")).toEqual([]);
  });
  return { chat, router, clients, ask: async (line, as) => (await chat.command(line, as)).reply() };
}

describe.each(["discord", "slack"])("in %s", (platform) => {
  test("a command opens a whole dialog, refuses one, or runs", async () => {
    const { chat, ask } = await connect(platform);
    const dialog = await (await chat.command("/try form")).openedDialog();
    expect(dialog.text).toBe("Read *this* first\nAny text");
    expect(dialog.fields[0].value).toHaveLength(DIALOG_LIMITS[platform].characters);
    expect((await (await dialog.submit({ Text: "hi" })).reply()).text).toBe('a:b {"text":"hi","extra":""}');
    expect(await ask("/try refuse")).toMatchObject({ text: "Not that.", private: true });
    expect((await ask("/try over")).text).toContain(`takes ${DIALOG_LIMITS[platform].characters}`);

    const reply = await ask("/try run");
    expect([reply.text.replaceAll("\u200b", ""), reply.pings]).toEqual(["  a  ```\n@everyone", []]);
    const second = await (await chat.click(reply.id, "Open")).openedDialog();
    expect((await (await second.submit({ Extra: "e" })).reply()).text).toBe('c {"text":"short","extra":"e"}');
  });

  test("a reply's file arrives whole and in private", async () => {
    const { chat, router } = await connect(platform);
    const exchange = await chat.command("/try export");
    await exchange.reply();
    await router.idle();
    const [first, ...parts] = exchange.replies;
    expect(exchange.replies.every((reply) => reply.private)).toBe(true);
    if (platform === "discord") return expect(first.files).toEqual([{ name: "all.yaml", text: LONG_FILE }]);
    expect(parts.length).toBeGreaterThan(5);
    expect(parts.map(({ text }) => text.replace(/^all\.yaml \(part \d+ of \d+\)\n/, "")).join("")).toBe(LONG_FILE);
  });
});

test("a file reaches Discord also if Slack's library was loaded first, and so makes the connections", async () => {
  const undici = createRequire(createRequire(import.meta.url).resolve("@slack/socket-mode"))("undici");
  const usual = undici.getGlobalDispatcher();
  undici.setGlobalDispatcher(new undici.Agent());
  onTestFinished(() => undici.setGlobalDispatcher(usual));
  const { ask } = await connect("discord");
  expect((await ask("/try export")).files).toEqual([{ name: "all.yaml", text: LONG_FILE }]);
});

test("Discord hands over an attached file byte for byte, or says why not", async () => {
  const { chat, ask } = await connect("discord");
  const file = { name: "a b.yaml", bytes: Uint8Array.of(255, 254, 0, 10) };
  expect((await ask("/try form", { file })).text).toBe("a b.yaml: 255,254,0,10");
  expect((await ask("/try run", { file: { ...file, bytes: new Uint8Array(2001) } })).text).toContain("limit is 2 kB");
  const match = /attachments/;
  chat.faults.add({ match, times: 1, respond: { status: 200, body: "x".repeat(2001) } });
  expect((await ask("/try run", { file })).text).toContain("limit is 2 kB");
  chat.faults.add({ match, times: 1, respond: { status: 404 } });
  expect((await ask("/try run", { file })).text).toContain("Discord answered 404");
  chat.faults.add({ match, times: 1, drop: true });
  expect((await ask("/try run", { file })).text).toContain("could not be fetched");

  const other = await startDiscordSandbox();
  onTestFinished(() => other.close());
  const elsewhere = { name: "a", size: 1, url: `${other.url}/a` };
  await expect(downloadAttachment(elsewhere, 9, chat.env.DISCORD_API_URL)).rejects.toThrow("not stored at Discord");
  expect(other.requests).toEqual([]);
});

test("Discord's suggestions see the other options and carry labels", async () => {
  const { chat } = await connect("discord");
  expect(await chat.autocomplete("/try aft other:tea", "mode")).toEqual([{ name: "After tea", value: "v" }]);
});

test("Slack leaves the file out of a command", async () => {
  const { ask } = await connect("slack");
  expect((await ask("/try run file:x")).text).toMatch(/Usage: \/try mode \[other:…\]$/);
});

test.each(["discord", "slack"])("three processes on one %s app handle each interaction once", async (platform) => {
  let runs = 0;
  const run = async () => says(`Run ${++runs}`);
  const { chat, router, ask } = await connect(platform, 3, [{ ...COMMANDS[0], run }]);
  for (const round of [1, 2, 3]) expect((await ask("/try run")).text).toBe(`Run ${round}`);
  const dialog = await (await chat.command("/try form")).openedDialog();
  const others = [await dialog.submit({ Text: "a" }), await chat.command("/try run", { user: chat.stranger })];
  await Promise.all(others.map((exchange) => exchange.reply()));
  if (platform === "discord") {
    expect(await chat.autocomplete("/try pl", "mode")).toHaveLength(1);
    await expect.poll(() => chat.requests.filter(({ status }) => status === 400)).toHaveLength(2 * 7);
  }
  await router.idle();
  expect([runs, ...others.map(({ replies }) => replies.length)]).toEqual([3, 1, 1]);
});

test("Discord's acknowledgement is sent again after a server error, and a dropped gateway shows", async () => {
  const { chat, clients, ask } = await connect("discord");
  chat.faults.add({ match: /callback/, times: 1, respond: { status: 502 } });
  chat.faults.add({ match: /PATCH/, times: 1, respond: { status: 502 } });
  expect((await ask("/try run")).buttons).toEqual(["Open"]);
  chat.dropConnections();
  await expect.poll(clients[0].connected, { interval: 5 }).toBe(false);
  await expect.poll(clients[0].connected).toBe(true);
});

test("Slack's routine reconnect loses no command", async () => {
  const { chat, clients } = await connect("slack");
  chat.faults.add({ match: /connections\.open/, delayMs: 100 });
  for (const _ of [1, 2]) {
    let refreshed = false;
    const refreshing = chat.refreshConnections(1000).then(() => (refreshed = true));
    for (let after = 0; after < 5; after += Number(refreshed)) {
      expect((await chat.command("/try run")).acknowledged).toBe(true);
      expect(clients[0].connected()).toBe(true);
    }
    await refreshing;
  }
  expect(chat.requests.filter(({ path }) => path.endsWith("connections.open"))).toHaveLength(3);
});

test("Slack answers a dialog that was opened where the bot is not a member", async () => {
  const { chat } = await connect("slack");
  const exchange = await chat.command("/try form", { directMessage: true });
  await (await exchange.openedDialog()).submit({ Text: "hi" });
  expect(await exchange.reply()).toMatchObject({ private: true, text: expect.stringContaining('"hi"') });
});

test("Discord's start-up check names each permission that the main channel denies", async () => {
  const { chat, clients } = await connect("discord");
  await clients[0].verify();
  for (const permission of ["Send Messages", "Read Message History"])
    chat.deny(chat.env.DISCORD_CHANNEL_ID, permission);
  await expect(clients[0].verify()).rejects.toThrow("permissions Send Messages, Read Message History");
});

test("Discord's start-up check refuses an application whose clicks go to a web address", async () => {
  const { chat, clients } = await connect("discord");
  chat.setInteractionsEndpoint(`${chat.url}/earlier-bot`);
  await expect(clients[0].verify()).rejects.toThrow("Interactions Endpoint URL");
});

test("Slack's search for a card goes back no further than it is asked to", async () => {
  const { chat, clients } = await connect("slack");
  const channelId = chat.env.SLACK_CHANNEL_ID;
  const ts = await clients[0].post({ channelId }, "card", says("Hello"));
  const after = (seconds) => new Date((Math.floor(ts) + seconds) * 1000 + 123);
  expect(await clients[0].find(channelId, "card", after(-5))).toBe(ts);
  expect(await clients[0].find(channelId, "card", after(5))).toBeUndefined();
});

test("a post that Slack may have made is told from one that a channel will never take", async () => {
  const { chat, clients } = await connect("slack");
  const answered = (respond) => {
    chat.faults.add({ match: /chat\.postMessage/, times: 1, respond });
    return clients[0].post({ channelId: chat.env.SLACK_CHANNEL_ID }, "card", says("Hello")).catch((error) => error);
  };
  const failing = (error) => answered({ status: 200, body: { ok: false, error } });
  expect.soft(await answered({ status: 504 })).toBeInstanceOf(Unanswered);
  for (const code of ["internal_error", "fatal_error"]) expect.soft(await failing(code)).toBeInstanceOf(Unanswered);
  for (const code of ["access_denied", "ekm_access_denied", "no_permission", "team_access_not_granted"]) {
    expect.soft(await failing(code)).toBeInstanceOf(ChannelRefusal);
  }
});
