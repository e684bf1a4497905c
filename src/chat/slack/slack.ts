import { App, SocketModeReceiver, webApi } from "@slack/bolt";
import type { Log } from "../../log.ts";
import type { Card } from "../card.ts";
import { orWithoutPicture } from "../picture-fallback.ts";
import { ChannelRefusal, type ChatPlatform, Throttled, Unanswered } from "../platform.ts";
import type { SlackConfig } from "./config.ts";
import { handOverOnWarning } from "./handover.ts";
import { listen } from "./interactions.ts";
import { renderCard } from "./render.ts";
import { verifySlack } from "./verify.ts";
import { clientOptions, failFastClient, slackErrorCode, slackLogger } from "./web-client.ts";

const CARD_EVENT = "modroom_card";
const GONE: unknown[] = ["message_not_found", "cant_update_message", "edit_window_closed"];
const REFUSALS: Record<string, string> = {
  not_in_channel: "The bot is not a member of the channel: invite it there",
  channel_not_found: "The bot cannot see the channel: if it is private, invite the bot",
  missing_scope: "The bot needs the scopes chat:write and channels:history, or groups:history for a private channel",
  is_archived: "The channel is archived",
  is_inactive: "The channel is archived",
  access_denied: "Slack denies the bot access to the channel",
  no_permission: "Slack denies the bot access to the channel",
  team_access_not_granted: "The app is not installed in the channel's workspace",
  ekm_access_denied: "The workspace's administrators have suspended posting there",
  restricted_action: "The workspace does not let the bot post there",
  restricted_action_read_only_channel: "The channel is read-only",
  restricted_action_thread_only_channel: "The channel takes only replies in threads",
};

export function createSlack(config: SlackConfig, log: Log, postLagMs: number): ChatPlatform {
  const { botToken, appToken, channelId, apiUrl } = config;
  const logger = slackLogger(log);
  // Cards have a client of their own: when Slack throttles them, dialogs must still open at once.
  const web = failFastClient(botToken, apiUrl, log);
  let receiver: SocketModeReceiver | undefined;
  let connected = false;

  return {
    name: "slack",
    channelId,
    postLagMs,
    verify: () => verifySlack(config, log),

    async connect(router) {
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
      listen(app, config, teamId, router);
      const { client } = receiver;
      handOverOnWarning(client);
      const lost = new Promise<void>((resolve) => client.once("disconnected", () => resolve()));
      await app.start();
      connected = true;
      return {
        lost: lost.then(() => {
          connected = false;
          // Calls off a handover that came too late.
          void client.disconnect();
        }),
      };
    },
    connected: () => connected,
    linkTo: (ref) => `https://slack.com/archives/${ref.channelId}/p${ref.messageId.replace(".", "")}`,

    post: ({ channelId: channel, ping }, cardId, card) =>
      inChannel(async () => {
        // In a channel that the bot cannot read, an unanswered post would be made twice.
        if (channel !== channelId) await web.conversations.history({ channel, limit: 1 });
        const send = (card: Card): Promise<webApi.ChatPostMessageResponse> =>
          web.chat.postMessage({
            channel,
            ...renderCard(card, ping),
            metadata: { event_type: CARD_EVENT, event_payload: { card: cardId } },
            mrkdwn: false,
            unfurl_links: false,
            unfurl_media: false,
          });
        const { ts } = await orWithoutPicture(card, send, refusesBlocks).catch((error: unknown) => {
          throw mayHaveWorked(error) ? new Unanswered(error.message) : error;
        });
        if (!ts) throw new Error("Slack did not say which message it posted");
        return ts;
      }),

    edit: ({ channelId: channel, messageId: ts }, _cardId, card) =>
      inChannel(async () => {
        try {
          await orWithoutPicture(
            card,
            (card) => web.chat.update({ channel, ts, ...renderCard(card), parse: "none" }),
            // An edit is safe to repeat, and Slack may have hung on fetching the picture.
            (error) => refusesBlocks(error) || mayHaveWorked(error),
          );
          return "edited";
        } catch (error) {
          if (GONE.includes(slackErrorCode(error))) return "gone";
          throw error;
        }
      }),

    find: (channel, cardId, since) =>
      inChannel(async () => {
        // Slack misreads a fraction that is not six digits long.
        const query = { channel, oldest: String(Math.floor(since.getTime() / 1000)), include_all_metadata: true };
        let cursor: string | undefined;
        do {
          const { messages = [], response_metadata } = await web.conversations.history({ ...query, cursor });
          const found = messages.find(({ metadata }) => Object.values(metadata?.event_payload ?? {}).includes(cardId));
          if (found) return found.ts;
          cursor = response_metadata?.next_cursor;
        } while (cursor);
        return undefined;
      }),

    async disconnect() {
      await receiver?.stop();
    },
  };
}

/** Slack fetches a picture before it takes the message, and takes none of it if that fails. */
function refusesBlocks(error: unknown): boolean {
  return slackErrorCode(error) === "invalid_blocks";
}

/** Slack says of its own two errors that part of the call may have succeeded. */
function mayHaveWorked(error: unknown): error is Error {
  if (error instanceof webApi.WebAPIHTTPError) return error.statusCode >= 500;
  return (
    error instanceof webApi.WebAPIRequestError ||
    ["internal_error", "fatal_error"].includes(slackErrorCode(error) ?? "")
  );
}

async function inChannel<T>(call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof webApi.WebAPIRateLimitedError) throw new Throttled(error.retryAfter * 1000);
    const code = slackErrorCode(error) ?? "";
    throw REFUSALS[code] ? new ChannelRefusal(`${REFUSALS[code]} (${code})`) : error;
  }
}
