import { type ChatSandbox, logRequests } from "../chat-driver.ts";
import { Faults } from "../faults.ts";
import { listenOnLoopback } from "../loopback.ts";
import { MessageStore } from "./message-store.ts";
import { SocketMode } from "./socket-mode.ts";
import type { SlackState } from "./state.ts";
import { UserClient } from "./user-client.ts";
import { webApi } from "./web-api.ts";
import {
  APP_TOKEN,
  BOT_TOKEN,
  modChannel,
  moderators,
  secondChannel,
  stranger,
  unjoinedChannel,
  userGroup,
} from "./workspace.ts";

export interface SlackSandbox extends ChatSandbox {
  platform: "slack";
  env: Record<`SLACK_${"BOT_TOKEN" | "APP_TOKEN" | "CHANNEL_ID" | "MOD_USER_IDS" | "API_URL"}`, string>;
  /** A channel that exists but does not have the bot in it. */
  unjoinedChannelId: string;
  /** The routine end of each connection: a warning, a last word after `graceMs`, and then the close. */
  refreshConnections(graceMs: number): Promise<void>;
}

interface SlackSandboxOptions {
  /** What the bot token was granted. */
  scopes?: string[];
}

const DEFAULT_SCOPES = ["commands", "chat:write", "channels:read", "channels:history", "groups:read", "groups:history"];

export async function startSlackSandbox({ scopes = DEFAULT_SCOPES }: SlackSandboxOptions = {}): Promise<SlackSandbox> {
  const store = new MessageStore();
  const state: SlackState = {
    store,
    joined: new Set([modChannel.id, secondChannel.id]),
    interactions: [],
    rejections: [],
  };
  const faults = new Faults();
  const api = webApi(state, () => socketMode.issueUrl(), scopes);
  const loopback = await listenOnLoopback(api, faults);
  const socketMode: SocketMode = new SocketMode(loopback.server, loopback.url, state.rejections);
  const client = new UserClient(state, socketMode, loopback.url);

  return {
    platform: "slack",
    url: loopback.url,
    env: {
      SLACK_BOT_TOKEN: BOT_TOKEN,
      SLACK_APP_TOKEN: APP_TOKEN,
      SLACK_CHANNEL_ID: modChannel.id,
      SLACK_MOD_USER_IDS: moderators.map(({ id }) => id).join(","),
      SLACK_API_URL: `${loopback.url}/api/`,
    },
    unjoinedChannelId: unjoinedChannel.id,
    moderators,
    stranger,
    faults,
    requests: logRequests(loopback.server),
    rejections: state.rejections,
    secondChannel: { ...secondChannel, typed: `#${secondChannel.name}` },
    group: { ...userGroup, typed: `@${userGroup.name}` },
    shutOut(channelId) {
      state.joined.delete(channelId);
      return () => void state.joined.add(channelId);
    },
    refreshConnections: (graceMs) => socketMode.refreshConnections(graceMs),
    messages: (channelId = modChannel.id) => store.inChannel(channelId).map((message) => message.view()),
    breakPictures: (addresses) => store.brokenPictures.add(addresses),
    onChange: (listener) => void store.listeners.push(listener),
    connected: () => socketMode.connected(),
    command: (line, as) => client.command(line, as),
    click: (messageId, label, as) => client.click(messageId, label, as),
    staleClick: ({ id, edits }, label, as) => client.click(id, label, as, edits),
    deleteMessage(id) {
      const message = store.find(id);
      if (!message) throw new Error(`There is no message ${id}`);
      store.delete(message);
    },
    dropConnections: () => socketMode.dropConnections(),
    async close() {
      await socketMode.close();
      await loopback.close();
    },
  };
}
