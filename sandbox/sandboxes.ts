import type { ChatSandbox } from "./chat-driver.ts";
import { startDiscordSandbox } from "./discord/server.ts";
import { type RedditSandbox, type RedditSandboxOptions, startRedditSandbox } from "./reddit/server.ts";
import { startSlackSandbox } from "./slack/server.ts";

export interface Sandboxes {
  reddit: RedditSandbox;
  discord: Awaited<ReturnType<typeof startDiscordSandbox>>;
  slack: Awaited<ReturnType<typeof startSlackSandbox>>;
  chats: ChatSandbox[];
  /** Credentials for all three, and the addresses that keep every client on loopback. */
  env: Record<string, string>;
  close(): Promise<void>;
}

export async function startSandboxes(redditOptions?: RedditSandboxOptions): Promise<Sandboxes> {
  const all = await Promise.all([startRedditSandbox(redditOptions), startDiscordSandbox(), startSlackSandbox()]);
  const [reddit, discord, slack] = all;
  return {
    reddit,
    discord,
    slack,
    chats: [discord, slack],
    env: { ...reddit.env, ...discord.env, ...slack.env },
    async close() {
      await Promise.all(all.map((sandbox) => sandbox.close()));
    },
  };
}
