import type { ChatSandbox } from "./chat-driver.ts";
import type { Gateway, GatewayOptions } from "./devvit/gateway.ts";
import { startDiscordSandbox } from "./discord/server.ts";
import { type RedditSandbox, type RedditSandboxOptions, startRedditSandbox } from "./reddit/server.ts";
import { startSlackSandbox } from "./slack/server.ts";

export interface Sandboxes {
  reddit: RedditSandbox;
  gateway: Gateway | undefined;
  discord: Awaited<ReturnType<typeof startDiscordSandbox>>;
  slack: Awaited<ReturnType<typeof startSlackSandbox>>;
  chats: ChatSandbox[];
  /** Credentials for all three, and the addresses that keep every client on loopback. */
  env: Record<string, string>;
  close(): Promise<void>;
}

export interface SandboxOptions extends RedditSandboxOptions {
  /** Reddit is reached through the connector. */
  connector?: GatewayOptions;
}

export async function startSandboxes({ connector, ...redditOptions }: SandboxOptions = {}): Promise<Sandboxes> {
  const all = await Promise.all([startRedditSandbox(redditOptions), startDiscordSandbox(), startSlackSandbox()]);
  const [reddit, discord, slack] = all;
  const gateway = connector && (await reddit.startConnector(connector));
  return {
    reddit,
    gateway,
    discord,
    slack,
    chats: [discord, slack],
    env: { ...(gateway ?? reddit).env, ...discord.env, ...slack.env },
    async close() {
      await Promise.all(all.map((sandbox) => sandbox.close()));
    },
  };
}
