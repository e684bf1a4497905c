import { type Actor, type ChatSandbox, logRequests } from "../chat-driver.ts";
import { Faults } from "../faults.ts";
import { listenOnLoopback } from "../loopback.ts";
import { Cdn } from "./cdn.ts";
import { ChannelPermissions } from "./channel-permissions.ts";
import type { Choice, RegisteredCommand } from "./command-schema.ts";
import { Gateway } from "./gateway.ts";
import {
  BOT_TOKEN,
  CHANNEL_ID,
  GUILD_ID,
  MOD_ROLE_ID,
  moderators,
  nameOf,
  type Permission,
  secondChannel,
  stranger,
} from "./guild.ts";
import { MessageStore } from "./message-store.ts";
import type { RateLimit } from "./rate-limit.ts";
import { restApi } from "./rest-api.ts";
import type { DiscordState } from "./state.ts";
import { UserClient } from "./user-client.ts";

export interface DiscordSandbox extends ChatSandbox {
  platform: "discord";
  env: Record<`DISCORD_${"TOKEN" | "GUILD_ID" | "CHANNEL_ID" | "MOD_ROLE_IDS" | "API_URL"}`, string>;
  commands: RegisteredCommand[];
  autocomplete(line: string, focusedOption: string, as?: Actor): Promise<Choice[]>;
  /** Returns a function that grants it again. */
  deny(channelId: string, permission: Permission): () => void;
  allowMentionEveryone(channelId: string): void;
  /** Gives the application an Interactions Endpoint URL. Nothing is sent to it. */
  setInteractionsEndpoint(url: string): void;
  /** Discord takes these addresses for malformed, and refuses the whole message. Returns a function that ends it. */
  refusePictures(addresses: RegExp): () => void;
  /** As if the few minutes had passed for which Discord remembers a nonce. */
  forgetNonces(): void;
}

interface DiscordSandboxOptions {
  /** Applies to each route that needs the bot's token. */
  rateLimit?: RateLimit;
}

export async function startDiscordSandbox(options: DiscordSandboxOptions = {}): Promise<DiscordSandbox> {
  const { rateLimit = { requests: 50, windowMs: 1000 } } = options;
  const permissions = new ChannelPermissions();
  const store = new MessageStore(permissions);
  const state: DiscordState = {
    store,
    cdn: new Cdn(),
    permissions,
    commands: [],
    interactionsByToken: new Map(),
    rejections: [],
  };
  const faults = new Faults();
  const api = restApi(state, () => gateway.url, rateLimit);
  const loopback = await listenOnLoopback((request) => state.cdn.serve(request) ?? api(request), faults);
  const gateway: Gateway = new Gateway(loopback.server, loopback.url, state.rejections);
  const client = new UserClient(state, gateway);

  return {
    platform: "discord",
    url: loopback.url,
    env: {
      DISCORD_TOKEN: BOT_TOKEN,
      DISCORD_GUILD_ID: GUILD_ID,
      DISCORD_CHANNEL_ID: CHANNEL_ID,
      DISCORD_MOD_ROLE_IDS: MOD_ROLE_ID,
      DISCORD_API_URL: `${loopback.url}/api`,
    },
    moderators,
    stranger,
    faults,
    requests: logRequests(loopback.server),
    rejections: state.rejections,
    commands: state.commands,
    secondChannel: { id: secondChannel.id, name: secondChannel.name, typed: `<#${secondChannel.id}>` },
    group: { id: MOD_ROLE_ID, name: nameOf(MOD_ROLE_ID) ?? "", typed: `<@&${MOD_ROLE_ID}>` },
    deny: (channelId, permission) => state.permissions.deny(channelId, permission),
    allowMentionEveryone: (channelId) => void permissions.mentionsEveryone.add(channelId),
    setInteractionsEndpoint(url) {
      state.interactionsEndpoint = url;
    },
    shutOut: (channelId) => state.permissions.deny(channelId, "View Channel"),
    messages: (channelId = CHANNEL_ID) =>
      store.inChannel(channelId).flatMap((message) => (message.loading ? [] : [message.view()])),
    breakPictures: (addresses) => store.pictures.broken.add(addresses),
    refusePictures: (addresses) => store.pictures.refused.add(addresses),
    onChange: (listener) => void store.listeners.push(listener),
    connected: () => gateway.connected(),
    command: (line, as) => client.command(line, as),
    autocomplete: (line, focusedOption, as) => client.autocomplete(line, focusedOption, as),
    click: (messageId, label, as) => client.click(messageId, label, as),
    staleClick: ({ id, edits }, label, as) => client.click(id, label, as, edits),
    deleteMessage(id) {
      const message = store.find(id);
      if (!message) throw new Error(`There is no message ${id}`);
      store.delete(message);
    },
    forgetNonces: () => store.forgetNonces(),
    dropConnections: () => gateway.dropConnections(),
    async close() {
      gateway.close();
      await loopback.close();
    },
  };
}
