import { App, SocketModeReceiver, webApi } from "@slack/bolt";
import type { Log } from "../../log.ts";
import type { ChatPlatform } from "../platform.ts";
import type { SlackConfig } from "./config.ts";
import { listen } from "./interactions.ts";
import { renderCard } from "./render.ts";
import { verifySlack } from "./verify.ts";
import { clientOptions, slackErrorCode, slackLogger } from "./web-client.ts";

const CARD_EVENT = "modroom_card";
const GONE: unknown[] = ["message_not_found", "cant_update_message"];

export function createSlack(config: SlackConfig, log: Log): ChatPlatform {
  const { botToken, appToken, channelId, apiUrl } = config;
  const logger = slackLogger(log);
  // Cards have a client of their own: when Slack throttles them, dialogs must still open at once.
  const web = new webApi.WebClient(botToken, { ...clientOptions(apiUrl), logger });
  let receiver: SocketModeReceiver | undefined;
  let connected = false;

  return {
    name: "slack",
    channelId,
    verify: () => verifySlack(web, config),

    async connect(desk) {
      const { team_id: teamId = "", bot_id: botId, user_id: botUserId } = await web.auth.test();
      receiver = new SocketModeReceiver({
        appToken,
        logger,
        installerOptions: { clientOptions: clientOptions(apiUrl) },
        // Bolt's own reconnecting ends the process with an unhandled rejection once it gives up.
        autoReconnectEnabled: false,
      });
      const app = new App({
        receiver,
        logger,
        clientOptions: clientOptions(apiUrl),
        authorize: async () => ({ botToken, botId, botUserId }),
      });
      listen(app, config, teamId, desk);
      const lost = new Promise<void>((resolve) => receiver?.client.once("disconnected", () => resolve()));
      await app.start();
      connected = true;
      return {
        lost: lost.then(() => {
          connected = false;
        }),
      };
    },
    connected: () => connected,

    async post(cardId, card) {
      const { ts } = await web.chat.postMessage({
        channel: channelId,
        ...renderCard(card),
        metadata: { event_type: CARD_EVENT, event_payload: { card: cardId } },
        mrkdwn: false,
        unfurl_links: false,
        unfurl_media: false,
      });
      if (!ts) throw new Error("Slack did not say which message it posted");
      return ts;
    },

    async edit({ channelId: channel, messageId: ts }, _cardId, card) {
      try {
        await web.chat.update({ channel, ts, ...renderCard(card), parse: "none" });
        return "edited";
      } catch (error) {
        // The bot can be invited back to its channel, but a channel that it no longer uses is given up.
        const code = slackErrorCode(error);
        if (GONE.includes(code) || (code === "channel_not_found" && channel !== channelId)) return "gone";
        throw error;
      }
    },

    async find(cardId, since) {
      const query = { channel: channelId, oldest: String(since.getTime() / 1000), include_all_metadata: true };
      let cursor: string | undefined;
      do {
        const { messages = [], response_metadata } = await web.conversations.history({ ...query, cursor });
        const found = messages.find(({ metadata }) => Object.values(metadata?.event_payload ?? {}).includes(cardId));
        if (found) return found.ts;
        cursor = response_metadata?.next_cursor;
      } while (cursor);
      return undefined;
    },

    async disconnect() {
      await receiver?.stop();
    },
  };
}
