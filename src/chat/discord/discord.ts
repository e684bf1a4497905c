import {
  type APIMessage,
  Client,
  DiscordAPIError,
  Events,
  GatewayIntentBits,
  REST,
  RESTJSONErrorCodes,
  Routes,
  SnowflakeUtil,
} from "discord.js";
import type { Log } from "../../log.ts";
import type { Card } from "../card.ts";
import type { Command } from "../command.ts";
import type { ChatPlatform } from "../platform.ts";
import type { DiscordConfig } from "./config.ts";
import { handleInteraction } from "./interactions.ts";
import { registration } from "./registration.ts";
import { renderCard } from "./render.ts";
import { verifyDiscord } from "./verify.ts";

const NO_PINGS = { parse: [] };
const NONCE_LENGTH = 25;
const REGISTRATION_RETRY_MS = 60_000;
const HISTORY_PAGE = 100;
const GONE: unknown[] = [RESTJSONErrorCodes.UnknownMessage, RESTJSONErrorCodes.UnknownChannel];

export function createDiscord(config: DiscordConfig, log: Log): ChatPlatform {
  const { token, guildId, channelId, apiUrl } = config;
  // Cards need no gateway, and the outbox does their retrying.
  const rest = new REST({ api: apiUrl, retries: 0 });
  // discord.js forgets its token after one 401, which would silence every later card.
  const api = (): REST => rest.setToken(token);
  let client: Client | undefined;

  const message = (cardId: string, card: Card): object => ({
    ...renderCard(card, footerOf(cardId)),
    allowed_mentions: NO_PINGS,
  });

  /** A failure here must not cost the connection: buttons work without it. */
  const register = async (ready: Client<true>, commands: readonly Command[]): Promise<void> => {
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
    verify: () => verifyDiscord(api(), config),

    async connect(desk) {
      const fresh = new Client({
        intents: [GatewayIntentBits.Guilds],
        allowedMentions: NO_PINGS,
        rest: { api: apiUrl },
      });
      client = fresh;
      fresh.on(Events.Error, (err) => log.warn({ err }, "Discord reported an error"));
      fresh.on(Events.InteractionCreate, (interaction) =>
        desk.attend(() => handleInteraction(interaction, config, desk)),
      );
      try {
        const ready = new Promise<Client<true>>((resolve) => fresh.once(Events.ClientReady, resolve));
        await fresh.login(token);
        await register(await ready, desk.commands);
        // discord.js resumes a dropped connection by itself, and reports only those that it gives up on.
        const givenUp = new Promise((resolve) => fresh.once(Events.ShardDisconnect, resolve));
        return { lost: givenUp.then(() => fresh.destroy()) };
      } catch (error) {
        await fresh.destroy();
        throw error;
      }
    },
    connected: () => client?.isReady() ?? false,

    async post(cardId, card) {
      const nonce = cardId.replaceAll("-", "").slice(0, NONCE_LENGTH);
      const body = { ...message(cardId, card), nonce, enforce_nonce: true };
      return ((await api().post(Routes.channelMessages(channelId), { body })) as APIMessage).id;
    },

    async edit(ref, cardId, card) {
      try {
        await api().patch(Routes.channelMessage(ref.channelId, ref.messageId), { body: message(cardId, card) });
        return "edited";
      } catch (error) {
        if (error instanceof DiscordAPIError && GONE.includes(error.code)) return "gone";
        throw error;
      }
    },

    async find(cardId, since) {
      const query = new URLSearchParams({ limit: String(HISTORY_PAGE) });
      for (;;) {
        const page = (await api().get(Routes.channelMessages(channelId), { query })) as APIMessage[];
        const found = page.find(({ author, embeds }) => author.bot && embeds[0]?.footer?.text === footerOf(cardId));
        const oldest = page[HISTORY_PAGE - 1];
        if (found || !oldest || SnowflakeUtil.timestampFrom(oldest.id) < since.getTime()) return found?.id;
        query.set("before", oldest.id);
      }
    },

    async disconnect() {
      await client?.destroy();
    },
  };
}

/** Discord forgets a nonce within minutes, so the footer is how a card is recognised later. */
function footerOf(cardId: string): string {
  return `Modroom ${cardId.slice(0, 8)}`;
}
