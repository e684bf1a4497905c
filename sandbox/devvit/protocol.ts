// Between the gateway and the thread in which the connector runs.

/** Names the subreddit for which Devvit's plugins call the site, in place of a login. */
export const INSTALLATION_HEADER = "x-devvit-installation";

export interface RuntimeOptions {
  siteUrl: string;
  /** The connector's bundle. */
  bundle: string;
  /** How long each call to Reddit takes. */
  callMs: number;
  /** Each Redis command takes up to this long, so that triggers overtake each other. */
  redisMs: number;
}

/** Done directly on an installation's Redis. The thread answers each with a message. */
export type RedisChore = { chore: "wipe" | "dump" } | { chore: "count"; key: string; by: number };
