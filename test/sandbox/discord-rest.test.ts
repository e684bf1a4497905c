import { type APIMessage, REST, Routes } from "discord.js";
import { afterEach, beforeEach, expect, test } from "vitest";
import { bot } from "../../sandbox/discord/guild.ts";
import { type DiscordSandbox, startDiscordSandbox } from "../../sandbox/discord/server.ts";

let discord: DiscordSandbox;
let rest: REST;
let messages: `/${string}`;

beforeEach(async () => {
  discord = await startDiscordSandbox();
  rest = new REST({ api: discord.env.DISCORD_API_URL, retries: 0 }).setToken(discord.env.DISCORD_TOKEN);
  messages = Routes.channelMessages(discord.env.DISCORD_CHANNEL_ID);
});

afterEach(() => discord.close());

const post = (body: object): Promise<APIMessage> => rest.post(messages, { body }) as Promise<APIMessage>;
const button = (id: string): object => ({ type: 2, style: 1, label: "Go", custom_id: id });
const rowOf = (ids: string[]): object => ({ components: [{ type: 1, components: ids.map(button) }] });

test.each([
  ["long content", { content: "x".repeat(2001) }],
  ["a long title", { embeds: [{ title: "x".repeat(257) }] }],
  ["a blank field", { embeds: [{ fields: [{ name: "a", value: " " }] }] }],
  ["over 6000 embed characters", { embeds: [{ description: "x".repeat(4000) }, { description: "x".repeat(2001) }] }],
  ["six buttons in a row", rowOf([..."abcdef"])],
  ["a repeated custom id", rowOf(["a", "a"])],
  ["a long nonce", { content: "a", nonce: "n".repeat(26) }],
])("a message with %s is refused and recorded", async (_, body) => {
  await expect(post(body)).rejects.toMatchObject({ status: 400, code: 50035 });
  expect(discord.rejections).toHaveLength(1);
  expect(discord.messages()).toEqual([]);
});

test("registration refuses malformed commands and foreign guilds", async () => {
  const register = (command: object, guildId = discord.env.DISCORD_GUILD_ID): Promise<unknown> =>
    rest.put(Routes.applicationGuildCommands(bot.id, guildId), { body: [{ name: "a", description: "A", ...command }] });
  const option = { type: 3, name: "one", description: "One" };
  for (const command of [
    { name: "Upper" },
    { options: [option, { ...option, name: "two", required: true }] },
    { options: [{ ...option, autocomplete: true, choices: [{ name: "a", value: "a" }] }] },
  ]) {
    await expect(register(command)).rejects.toMatchObject({ code: 50035 });
  }
  await expect(register({}, "42")).rejects.toMatchObject({ status: 403, code: 50001 });
  await register({ options: [option] });
  expect(discord.commands).toMatchObject([{ name: "a" }]);
});

test("markdown is shown as the client would draw it", async () => {
  const description = "> **a\\*b** [real](https://a.test/x) \\[fake\\](https://b.test) `\\_` snake_case <t:0:R>";
  await post({ embeds: [{ author: { name: "u/a\\_b" }, title: "T\\_1", url: "https://c.test/", description }] });
  expect(discord.messages()).toMatchObject([
    {
      text: "u/a\\_b\nT_1\na*b real [fake](https://b.test) \\_ snake_case 1970-01-01 00:00 UTC",
      links: [
        { label: "T_1", url: "https://c.test/" },
        { label: "real", url: "https://a.test/x" },
      ],
    },
  ]);
});

test("an edit that omits allowed_mentions pings again", async () => {
  const content = `@everyone <@${discord.stranger.id}>`;
  const { id } = await post({ content, allowed_mentions: { parse: [] } });
  expect(discord.messages()[0]?.pings).toEqual([]);
  await rest.patch(`${messages}/${id}`, { body: { content } });
  expect(discord.messages()[0]?.pings).toEqual(["@everyone", "@visitor"]);
});

test("an enforced nonce survives a lost answer, until it is forgotten", async () => {
  const body = { content: "Card", nonce: "case-7", enforce_nonce: true };
  discord.faults.add({ match: /^POST .*messages$/, times: 1, drop: true, afterHandling: true });
  await expect(post(body)).rejects.toThrow();
  await post(body);
  expect(discord.messages()).toHaveLength(1);
  discord.forgetNonces();
  await post(body);
  expect(discord.messages()).toHaveLength(2);
  expect(discord.requests.map(({ status }) => status)).toEqual([0, 200, 200]);
});

test("history pages newest first and leaves out what was deleted", async () => {
  const ids = [];
  for (const content of "abcde") ids.push((await post({ content })).id);
  const [first = "", second = "", , , last = ""] = ids;
  discord.deleteMessage(second);
  const page = async (query: Record<string, string>): Promise<string[]> =>
    ((await rest.get(messages, { query: new URLSearchParams(query) })) as APIMessage[]).map((one) => one.content);
  expect(await page({ after: first, limit: "2" })).toEqual(["d", "c"]);
  expect(await page({ before: last })).toEqual(["d", "c", "a"]);
  await expect(rest.patch(`${messages}/${second}`, { body: { content: "x" } })).rejects.toMatchObject({ code: 10008 });
  await expect(rest.get(Routes.channel("42"))).rejects.toMatchObject({ code: 10003 });
  expect(discord.rejections).toEqual([]);
});

test("a request past the advertised limit gets a 429", async () => {
  const tight = await startDiscordSandbox({ rateLimit: { requests: 1, windowMs: 60_000 } });
  const headers = { authorization: `Bot ${tight.env.DISCORD_TOKEN}` };
  const first = await fetch(`${tight.url}/api/v10/users/@me`, { headers });
  const second = await fetch(`${tight.url}/api/v10/users/@me`, { headers });
  await tight.close();
  expect([first.status, first.headers.get("x-ratelimit-remaining"), second.status]).toEqual([200, "0", 429]);
});
