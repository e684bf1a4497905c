import { createHash } from "node:crypto";
import {
  type APIMessage,
  Client,
  DiscordAPIError,
  Events,
  GatewayIntentBits,
  RateLimitError,
  REST,
  RESTJSONErrorCodes,
  Routes,
  SnowflakeUtil,
  Status,
} from "discord.js";
import type { Log } from "../../log.ts";
import type { Card } from "../card.ts";
import type { ChatCommand } from "../command.ts";
import { ChannelRefusal, type ChatPlatform, Throttled } from "../platform.ts";
import { channelObstacle, pingObstacle, readersOf, TEXT_CHANNELS } from "./channel-access.ts";
import type { DiscordConfig } from "./config.ts";
import { handleInteraction } from "./interactions.ts";
import { sendCard } from "./refused-picture.ts";
import { registration } from "./registration.ts";
import { renderCard, renderPing } from "./render.ts";
import { makeRequest } from "./uploads.ts";
import { verifyDiscord } from "./verify.ts";

const NO_PINGS = { parse: [] };
const NONCE_LENGTH = 25;
const REGISTRATION_RETRY_MS = 60_000;
const HISTORY_PAGE = 100;
const NO_ACCESS_CODES: unknown[] = [
  RESTJSONErrorCodes.UnknownChannel,
  RESTJSONErrorCodes.MissingAccess,
  RESTJSONErrorCodes.MissingPermissions,
];
/** discord.js sits out shorter rate limits by itself. */
const LONGEST_WAIT_MS = 5500;

export function createDiscord(config: DiscordConfig, log: Log): ChatPlatform {
  const { token, guildId, channelId, apiUrl } = config;
  // Cards need no gateway, and the outbox does their retrying.
  const rest = new REST({
    api: apiUrl,
    retries: 0,
    rejectOnRateLimit: ({ retryAfter, timeToReset }) => Math.max(retryAfter, timeToReset) > LONGEST_WAIT_MS,
  });
  // discord.js forgets its token after one 401, which would silence every later card.
  const api = (): REST => rest.setToken(token);
  let client: Client | undefined;

  const message = (cardId: string, card: Card): object => ({
    ...renderCard(card, footerOf(cardId)),
    allowed_mentions: NO_PINGS,
  });

  const inChannel = async <T>(id: string, call: () => Promise<T>): Promise<T> => {
    try {
      return await call();
    } catch (error) {
      if (error instanceof RateLimitError) throw new Throttled(Math.max(error.retryAfter, error.timeToReset));
      if (!(error instanceof DiscordAPIError && NO_ACCESS_CODES.includes(error.code))) throw error;
      throw new ChannelRefusal((await channelObstacle(api(), guildId, id)) ?? `Discord answered "${error.message}"`);
    }
  };

  /** A failure here must not cost the connection: buttons work without it. */
  const register = async (ready: Client<true>, commands: readonly ChatCommand[]): Promise<void> => {
    try {
      await api().put(Routes.applicationGuildCommands(ready.application.id, guildId), { body: registration(commands) });
    } catch (error) {
      log.warn(
        { reason: (error as Error).message },
        "Discord did not take the commands. Was the bot invited with applications.commands?",
      );
      setTimeout(() => ready.token && register(ready, commands), REGISTRATION_RETRY_MS).unref();
    }
  };

  return {
    name: "discord",
    channelId,
    postLagMs: 0,
    verify: () => verifyDiscord(api(), config),

    async connect(router) {
      const fresh = new Client({
        intents: [GatewayIntentBits.Guilds],
        allowedMentions: NO_PINGS,
        // A repeated acknowledgement would look like another process's, so `handleInteraction` does the retrying.
        rest: { api: apiUrl, retries: 0, makeRequest },
      });
      client = fresh;
      fresh.on(Events.Error, (err) => log.warn({ err }, "Discord reported an error"));
      fresh.on(Events.InteractionCreate, (interaction) =>
        router.track(() => handleInteraction(interaction, config, router)),
      );
      try {
        const ready = new Promise<Client<true>>((resolve) => fresh.once(Events.ClientReady, resolve));
        await fresh.login(token);
        await register(await ready, router.commands);
        // discord.js resumes a dropped connection by itself, and reports only those that it gives up on.
        const givenUp = new Promise((resolve) => fresh.once(Events.ShardDisconnect, resolve));
        return { lost: givenUp.then(() => fresh.destroy()) };
      } catch (error) {
        await fresh.destroy();
        throw error;
      }
    },
    // The client itself stays "ready" while its connection is down.
    connected: () => (client?.isReady() && client.ws.shards.every(({ status }) => status === Status.Ready)) ?? false,

    // From the gateway's cache, since suggestions are asked for at every keystroke.
    mentionables() {
      const guild = client?.guilds.cache.get(guildId);
      if (!guild) return [];
      const channels = guild.channels.cache.filter(({ type }) => TEXT_CHANNELS.includes(type));
      const roles = guild.roles.cache.filter(({ id }) => id !== guildId);
      return [
        ...channels.map(({ id, name }) => ({ sign: "#" as const, id, name })),
        ...roles.map(({ id, name }) => ({ sign: "@" as const, id, name })),
      ];
    },
    pingObstacle: (to) => pingObstacle(api(), guildId, to),
    readersOf: (id) => readersOf(api(), guildId, id),
    linkTo: (ref) => `https://discord.com/channels/${guildId}/${ref.channelId}/${ref.messageId}`,

    post: ({ channelId: id, ping }, cardId, card) =>
      inChannel(id, async () => {
        const obstacle = id !== channelId && (await channelObstacle(api(), guildId, id));
        if (obstacle) throw new ChannelRefusal(obstacle);
        // With the channel in it, or a card that has to move would be taken for a repeat.
        const nonce = createHash("sha256").update(`${id}:${cardId}`).digest("hex").slice(0, NONCE_LENGTH);
        const mention = ping && { content: renderPing(ping, card), allowed_mentions: { ...NO_PINGS, roles: [ping] } };
        const posted = await sendCard(card, (card) => {
          const body = { ...message(cardId, card), ...mention, nonce, enforce_nonce: true };
          return api().post(Routes.channelMessages(id), { body });
        });
        return (posted as APIMessage).id;
      }),

    edit: (ref, cardId, card) =>
      inChannel(ref.channelId, async () => {
        try {
          const route = Routes.channelMessage(ref.channelId, ref.messageId);
          const edited = await sendCard(card, (card) => api().patch(route, { body: message(cardId, card) }));
          const { content } = edited as APIMessage;
          // A ping repeats the card's headline. Drop that copy once the card changes, as its text may have been erased.
          const [, mention, roleId = ""] = /^(<@&(\d+)>) /.exec(content) ?? [];
          if (mention && content !== renderPing(roleId, card)) {
            await api().patch(route, { body: { content: mention, allowed_mentions: NO_PINGS } });
          }
          return "edited";
        } catch (error) {
          if (error instanceof DiscordAPIError && error.code === RESTJSONErrorCodes.UnknownMessage) return "gone";
          throw error;
        }
      }),

    find: (id, cardId, since) =>
      inChannel(id, async () => {
        const query = new URLSearchParams({ limit: String(HISTORY_PAGE) });
        for (;;) {
          const page = (await api().get(Routes.channelMessages(id), { query })) as APIMessage[];
          const found = page.find(({ author, embeds }) => author.bot && embeds[0]?.footer?.text === footerOf(cardId));
          const oldest = page[HISTORY_PAGE - 1];
          if (found || !oldest || SnowflakeUtil.timestampFrom(oldest.id) < since.getTime()) return found?.id;
          query.set("before", oldest.id);
        }
      }),

    async disconnect() {
      await client?.destroy();
    },
  };
}

/** Discord forgets a nonce within minutes, so the footer is how a card is recognised later. */
function footerOf(cardId: string): string {
  return `Modroom ${cardId.slice(0, 8)}`;
}
