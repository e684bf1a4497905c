import { z } from "zod";
import type { DiscordConfig } from "../../chat/discord/config.ts";
import type { SlackConfig } from "../../chat/slack/config.ts";
import { parseSubreddit, splitList } from "../../input/names.ts";
import type { RedditConfig } from "../../reddit/data-api/connection.ts";
import { APP_NAME, type ConnectorConfig, SUBREDDIT_ID } from "../../reddit/devvit/gateway.ts";
import { SetupError } from "../../setup-error.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import type { HttpConfig } from "../monitoring/server.ts";
import type { Variables } from "./env-file.ts";

export type RedditRoute = RedditConfig | ConnectorConfig;

export type DatabasePlace = { url: string } | { dataDir: string };

/** A part is absent if it is not configured, or has problems. The sound parts can still be tried. */
export interface Environment {
  reddit?: RedditRoute;
  discord?: DiscordConfig;
  slack?: SlackConfig;
  database?: DatabasePlace;
  http?: HttpConfig;
  subreddits: string[];
  /** They name variables and never repeat a value: a secret may have landed in the wrong one. */
  problems: string[];
}

const SECRET_VARIABLES = [
  "REDDIT_CLIENT_SECRET",
  "REDDIT_PASSWORD",
  "REDDIT_REFRESH_TOKEN",
  "REDDIT_CONNECTOR_TOKEN",
  "DISCORD_TOKEN",
  "SLACK_BOT_TOKEN",
  "SLACK_APP_TOKEN",
  "DATABASE_URL",
];

const required = z.string({ error: "is not set" });
const matching = (pattern: RegExp, expected: string) => required.regex(pattern, `must be ${expected}`);
const listOf = (pattern: RegExp, expected: string) =>
  required
    .transform(splitList)
    .refine((entries) => entries.length > 0 && entries.every((entry) => pattern.test(entry)), `must be ${expected}`);
const address = (standard: string) =>
  z
    .url({ protocol: /^https?$/, error: "must be an http or https address" })
    .transform((url) => url.replace(/\/+$/, ""))
    .default(standard);

const DISCORD_ID = /^\d{15,20}$/;
const COPY_ID = "a number, from Copy ID in Discord's developer mode";

const redditApp = z.object({
  REDDIT_CLIENT_ID: required,
  REDDIT_CLIENT_SECRET: required,
  REDDIT_API_URL: address("https://oauth.reddit.com"),
  REDDIT_AUTH_URL: address(REDDIT_SITE),
});
const unlessToken = z.string({ error: "is not set (or set REDDIT_REFRESH_TOKEN instead)" });
const redditPassword = z
  .object({ REDDIT_USERNAME: unlessToken, REDDIT_PASSWORD: unlessToken })
  .transform((set) => ({ username: set.REDDIT_USERNAME.replace(/^\/?u\//i, ""), password: set.REDDIT_PASSWORD }));

const connector = z
  .object({
    REDDIT_CONNECTOR_APP: required
      .transform((name) => name.replace(/^\/?u\//i, "").toLowerCase())
      .pipe(matching(APP_NAME, "the app's name: 3 to 20 letters, digits and hyphens")),
    REDDIT_CONNECTOR_TOKEN: matching(/^devvit_at_[!-~]+$/, "an App Token, which starts with devvit_at_"),
    REDDIT_CONNECTOR_SUBREDDIT_ID: required
      .transform((typed) => typed.replace(/^REDDIT_CONNECTOR_SUBREDDIT_ID=/, "").toLowerCase())
      .pipe(matching(SUBREDDIT_ID, "the id of a subreddit that has the app, such as t5_2qh1i")),
    // The token opens every subreddit of the team's, so no variable can send it to another machine.
    REDDIT_CONNECTOR_API_URL: matching(
      /^http:\/\/(127\.0\.0\.1|localhost):\d+$/,
      "on this machine: it is for the sandbox only",
    ).optional(),
  })
  .transform((set) => ({
    app: set.REDDIT_CONNECTOR_APP,
    token: set.REDDIT_CONNECTOR_TOKEN,
    subredditId: set.REDDIT_CONNECTOR_SUBREDDIT_ID,
    sandboxUrl: set.REDDIT_CONNECTOR_API_URL,
  }));

const discord = z
  .object({
    DISCORD_TOKEN: matching(/^[!-~]+$/, "the bot's token, with no spaces"),
    DISCORD_GUILD_ID: matching(DISCORD_ID, COPY_ID),
    DISCORD_CHANNEL_ID: matching(DISCORD_ID, COPY_ID),
    DISCORD_MOD_ROLE_IDS: listOf(DISCORD_ID, `role ids: each ${COPY_ID}`),
    DISCORD_API_URL: address("https://discord.com/api"),
  })
  .transform((set) => ({
    token: set.DISCORD_TOKEN,
    guildId: set.DISCORD_GUILD_ID,
    channelId: set.DISCORD_CHANNEL_ID,
    modRoleIds: set.DISCORD_MOD_ROLE_IDS,
    apiUrl: set.DISCORD_API_URL,
  }));

const slack = z
  .object({
    SLACK_BOT_TOKEN: matching(/^xoxb-[!-~]+$/, "a bot token, which starts with xoxb-"),
    SLACK_APP_TOKEN: matching(/^xapp-[!-~]+$/, "an app-level token, which starts with xapp-"),
    SLACK_CHANNEL_ID: matching(/^[CG]\w+$/, "a channel's id, such as C0123ABCD, not its name"),
    SLACK_MOD_USER_IDS: listOf(/^[UW]\w+$/, "member ids, such as U0123ABCD"),
    SLACK_API_URL: address("https://slack.com/api"),
  })
  .transform((set) => ({
    botToken: set.SLACK_BOT_TOKEN,
    appToken: set.SLACK_APP_TOKEN,
    channelId: set.SLACK_CHANNEL_ID,
    modUserIds: set.SLACK_MOD_USER_IDS,
    apiUrl: `${set.SLACK_API_URL}/`,
  }));

const database = z
  .object({
    DATABASE_URL: matching(/^postgres(ql)?:\/\//, "an address that starts with postgres://").optional(),
    MODROOM_DATA_DIR: z.string().default("modroom-data"),
  })
  .transform((set) => (set.DATABASE_URL ? { url: set.DATABASE_URL } : { dataDir: set.MODROOM_DATA_DIR }));

const PORT = "a port number, from 0 to 65535";
const http = z
  .object({
    MODROOM_HTTP_PORT: matching(/^\d+$/, PORT)
      .transform(Number)
      .refine((port) => port <= 65_535, `must be ${PORT}`),
    MODROOM_HTTP_HOST: z.string().default("127.0.0.1"),
  })
  .transform((set) => ({ host: set.MODROOM_HTTP_HOST.replace(/^\[(.*)]$/, "$1"), port: set.MODROOM_HTTP_PORT }));

function readerOf(variables: Variables): {
  set: Variables;
  problems: string[];
  read<T>(shape: z.ZodType<T>): T | undefined;
} {
  const set = Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, value?.trim() || undefined]));
  const problems: string[] = [];
  const read = <T>(shape: z.ZodType<T>): T | undefined => {
    const { data, error } = shape.safeParse(set);
    problems.push(...(error?.issues ?? []).map(({ path, message }) => `${String(path[0])} ${message}.`));
    return data;
  };
  return { set, problems, read };
}

/** For the commands that need no credentials. */
export function readDatabasePlace(variables: Variables): DatabasePlace {
  const { problems, read } = readerOf(variables);
  const place = read(database);
  if (!place) throw new SetupError(...problems);
  return place;
}

function readDataApi(set: Variables, read: ReturnType<typeof readerOf>["read"]): RedditConfig | undefined {
  const app = read(redditApp);
  const login = set.REDDIT_REFRESH_TOKEN ? { refreshToken: set.REDDIT_REFRESH_TOKEN } : read(redditPassword);
  if (!app || !login) return undefined;
  const { REDDIT_CLIENT_ID: clientId, REDDIT_CLIENT_SECRET: clientSecret } = app;
  return { clientId, clientSecret, apiUrl: app.REDDIT_API_URL, authUrl: app.REDDIT_AUTH_URL, login };
}

export function readEnvironment(variables: Variables): Environment {
  const { set, problems, read } = readerOf(variables);
  const credentialsOf = (service: typeof discord | typeof slack | typeof connector): string[] =>
    Object.keys(service.in.shape).filter((name) => !name.endsWith("_URL"));
  const [usesDiscord, usesSlack, usesConnector] = [discord, slack, connector].map((service) =>
    credentialsOf(service).some((name) => set[name]),
  );

  const reddit = usesConnector ? read(connector) : readDataApi(set, read);
  if (!usesDiscord && !usesSlack) {
    problems.push(
      `No chat is set up. Set ${credentialsOf(discord).join(", ")}; or ${credentialsOf(slack).join(", ")}.`,
    );
  }
  return {
    reddit,
    discord: usesDiscord ? read(discord) : undefined,
    slack: usesSlack ? read(slack) : undefined,
    database: read(database),
    http: set.MODROOM_HTTP_PORT ? read(http) : undefined,
    subreddits: splitList(set.SUBREDDITS ?? "").flatMap((typed, index) => {
      try {
        return parseSubreddit(typed);
      } catch {
        problems.push(`SUBREDDITS: entry ${index + 1} is not the name of a subreddit.`);
        return [];
      }
    }),
    problems,
  };
}

export function secretsIn(variables: Variables): string[] {
  const databasePassword = /^[^:]*:\/\/[^:@]*:(.+)@/.exec(variables.DATABASE_URL ?? "")?.[1];
  return [...SECRET_VARIABLES.map((name) => variables[name]?.trim()), databasePassword].flatMap(
    (secret) => secret || [],
  );
}
