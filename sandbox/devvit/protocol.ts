// Between the gateway and the thread in which the connector runs.

/** Names the subreddit for which Devvit's plugins call the site, in place of a login. */
export const INSTALLATION_HEADER = "x-devvit-installation";

/** Holds the `RuntimeOptions`. The SDK hands every `devvit-` header on to its plugins. */
export const OPTIONS_HEADER = "devvit-sandbox";

export interface RuntimeOptions {
  siteUrl: string;
  /** How long each call to Reddit takes. */
  callMs: number;
  /** Each Redis command takes up to this long, so that triggers overtake each other. */
  redisMs: number;
}

/** Done directly on an installation's Redis. The thread answers each with a message. */
export type RedisChore = { chore: "wipe" | "dump" } | { chore: "count"; key: string; by: number };
