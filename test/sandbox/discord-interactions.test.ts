import { once } from "node:events";
import { Client, GatewayIntentBits, type Interaction, MessageFlags, Routes } from "discord.js";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import type { Exchange } from "../../sandbox/chat-driver.ts";
import { type DiscordSandbox, startDiscordSandbox } from "../../sandbox/discord/server.ts";

let discord: DiscordSandbox;
let client: Client;

const user = { type: 3, name: "user", description: "Who", required: true, autocomplete: true };
const remove = { type: 5, name: "remove", description: "Remove too" };
const label = { type: 3, name: "label", description: "Kind", choices: [{ name: "Spam watch", value: "SPAM_WATCH" }] };
const commands = [
  { name: "score", description: "Score", options: [user, remove, label] },
  { name: "config", description: "Settings", options: [{ type: 1, name: "show", description: "Show" }] },
];
const approveRow = { type: 1, components: [{ type: 2, style: 3, label: "Approve", custom_id: "approve:7" }] };
const labelOptions = [
  { label: "Spam watch", value: "SPAM_WATCH" },
  { label: "Helpful", value: "HELPFUL_USER" },
];
const modal = {
  custom_id: "note:7",
  title: "Modnote",
  components: [
    { type: 18, label: "Note", component: { type: 4, custom_id: "text", style: 2, value: "Spam", max_length: 20 } },
    { type: 18, label: "Label", component: { type: 3, custom_id: "label", options: labelOptions } },
  ],
};

const newClient = (): Client =>
  new Client({ intents: [GatewayIntentBits.Guilds], rest: { api: discord.env.DISCORD_API_URL } });

beforeEach(async () => {
  discord = await startDiscordSandbox();
  client = newClient();
  await Promise.all([once(client, "clientReady"), client.login(discord.env.DISCORD_TOKEN)]);
  await client.application?.commands.set(commands, discord.env.DISCORD_GUILD_ID);
});

afterEach(async () => {
  vi.useRealTimers();
  await client.destroy();
  await discord.close();
});

/** The bot's side of what a person does, narrowed by one of discord.js's type guards. */
async function receive<Kind extends Interaction>(
  exchange: Promise<unknown>,
  isKind: (interaction: Interaction) => interaction is Kind,
): Promise<Kind> {
  const [interaction] = await Promise.race([once(client, "interactionCreate"), exchange.then(() => [])]);
  if (!isKind(interaction)) throw new Error(`Unexpected interaction type ${interaction.type}`);
  return interaction;
}
const commandOf = (exchange: Promise<Exchange>) => receive(exchange, (one) => one.isChatInputCommand());
const buttonOf = (exchange: Promise<Exchange>) => receive(exchange, (one) => one.isButton());

async function postCard(): Promise<string> {
  const body = { content: "Card", components: [approveRow] };
  const { id } = (await client.rest.post(Routes.channelMessages(discord.env.DISCORD_CHANNEL_ID), { body })) as {
    id: string;
  };
  return id;
}

test("a wrong token cannot log in", async () => {
  await expect(newClient().login("wrong")).rejects.toMatchObject({ code: "TokenInvalid" });
});

test("the gateway hangs up on a wrong token", async () => {
  const socket = new WebSocket(discord.url.replace("http", "ws"));
  await once(socket, "open");
  socket.send(JSON.stringify({ op: 2, d: { token: "wrong", intents: GatewayIntentBits.Guilds } }));
  const [code] = await once(socket, "close");
  expect(code).toBe(4004);
});

test("a command arrives with typed options, and its deferral fixes the reply as private", async () => {
  const exchange = discord.command('/score "two words" remove:true label:"Spam watch"');
  const command = await commandOf(exchange);
  expect(command.options.data.map(({ value }) => value)).toEqual(["two words", true, "SPAM_WATCH"]);
  await command.deferReply({ flags: MessageFlags.Ephemeral, withResponse: true });
  expect(await exchange).toMatchObject({ acknowledged: true, replies: [] });
  await command.followUp({ content: "Done", files: [{ name: "settings.json", attachment: Buffer.from("{}") }] });
  expect(await (await exchange).reply()).toMatchObject({
    text: "Done",
    files: [{ name: "settings.json", text: "{}" }],
    private: true,
  });
  expect(discord.messages()).toEqual([]);
  await command.deleteReply();
  expect((await exchange).replies).toEqual([]);
  expect(discord.rejections).toEqual([]);
});

test.each([
  ["/nothing", /no command/],
  ["/config", /subcommand/],
  ["/score", /required/],
  ["/score a b", /No option is left/],
  ["/score a remove:maybe", /does not take/],
  ["/score a label:other", /does not take/],
])("the client will not send %s", async (line, reason) => {
  await expect(discord.command(line)).rejects.toThrow(reason);
});

test("only moderators in the team's own guild hold the mod role", async () => {
  const seen = [];
  for (const actor of [{}, { user: discord.stranger }, { elsewhere: true }, { directMessage: true }]) {
    const command = await commandOf(discord.command("/config show", actor));
    const holdsRole = command.inCachedGuild() && command.member.roles.cache.has(discord.env.DISCORD_MOD_ROLE_IDS);
    seen.push([command.inGuild(), command.inCachedGuild(), holdsRole]);
    await command.reply("Seen");
  }
  expect(seen).toEqual([
    [true, true, true],
    [true, true, false],
    [true, false, false],
    [false, false, false],
  ]);
  expect(discord.messages()).toHaveLength(2);
});

test("autocomplete returns the bot's suggestions for the focused option", async () => {
  const suggestions = discord.autocomplete("/score sp", "user");
  const request = await receive(suggestions, (one) => one.isAutocomplete());
  await request.respond([{ name: `${request.options.getFocused()}ammer`, value: "1" }]);
  expect(await suggestions).toEqual([{ name: "spammer", value: "1" }]);
});

test("after a deferred update the original is the card, whose old buttons only a stale click reaches", async () => {
  const id = await postCard();
  const [before] = discord.messages();
  const exchange = discord.click(id, "Approve");
  const button = await buttonOf(exchange);
  await button.deferUpdate();
  await button.editReply({ content: "Approved", components: [] });
  expect(discord.messages()).toMatchObject([{ id, text: "Approved", buttons: [], edits: 1 }]);
  expect((await exchange).replies).toEqual([]);
  await expect(discord.click(id, "Approve")).rejects.toThrow(/no button/);
  expect(before && (await buttonOf(discord.staleClick(before, "Approve"))).customId).toBe("approve:7");
});

test("a dialog carries text and a choice back, and cannot be answered by another", async () => {
  const opening = discord.click(await postCard(), "Approve");
  await (await buttonOf(opening)).showModal(modal);
  const dialog = await (await opening).openedDialog();
  expect(dialog.fields).toEqual([
    { label: "Note", value: "Spam" },
    { label: "Label", value: "", options: ["Spam watch", "Helpful"] },
  ]);
  await expect(dialog.submit()).rejects.toThrow(/required/);
  await expect(dialog.submit({ Label: "Helpful", Note: "x".repeat(21) })).rejects.toThrow(/21 characters/);

  const { id, token, fields } = await receive(dialog.submit({ Label: "Helpful" }), (one) => one.isModalSubmit());
  expect([fields.getTextInputValue("text"), fields.getStringSelectValues("label")]).toEqual(["Spam", ["HELPFUL_USER"]]);
  const again = client.rest.post(Routes.interactionCallback(id, token), { body: { type: 9, data: modal } });
  await expect(again).rejects.toMatchObject({ code: 50035 });
});

test("an interaction cannot be acknowledged twice", async () => {
  const command = await commandOf(discord.command("/config show"));
  await command.deferReply();
  const again = client.rest.post(Routes.interactionCallback(command.id, command.token), { body: { type: 5 } });
  await expect(again).rejects.toMatchObject({ code: 40060 });
});

test("an acknowledgement after three seconds is refused", async () => {
  const command = await commandOf(discord.command("/config show"));
  vi.setSystemTime(Date.now() + 3000);
  await expect(command.deferReply()).rejects.toMatchObject({ code: 10062 });
  expect(discord.rejections).toEqual([expect.stringContaining("10062")]);
});

test("a dropped connection resumes and receives what it missed", async () => {
  const resumed = once(client, "shardResume");
  const received = once(client, "interactionCreate");
  discord.dropConnections();
  expect(discord.connected()).toBe(false);
  void discord.command("/config show");
  await resumed;
  expect(await received).toMatchObject([{ commandName: "config" }]);
  expect(discord.connected()).toBe(true);
});
