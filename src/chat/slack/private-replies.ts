import type { webApi } from "@slack/bolt";
import type { Card } from "../card.ts";
import { orWithoutPicture } from "../picture-fallback.ts";
import { renderCard, renderReply, type SlackMessage } from "./render.ts";

/** Where an interaction began. A dialog carries this along to its submission. */
export interface ReplyOrigin {
  channelId: string;
  responseUrl: string;
}

export type Sender = (message: SlackMessage) => Promise<unknown>;

const RESPONSE_URL_USES = 5;
const TIMEOUT_MS = 15_000;

/** Works in any channel, five times in half an hour. */
export function byResponseUrl({ responseUrl }: ReplyOrigin, replaces = false): Sender {
  let uses = 0;
  let replaced = false;
  return async (message) => {
    if (++uses > RESPONSE_URL_USES) throw new Error("The response URL is used up");
    const response = await fetch(responseUrl, {
      method: "POST",
      headers: { "content-type": "application/json" },
      // After a click, Slack's default is to put the reply in the card's place.
      body: JSON.stringify({ response_type: "ephemeral", replace_original: replaces && !replaced, ...message }),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`Slack answered ${response.status} to a reply`);
    replaced = true;
  };
}

/** Works without limit, but only where the bot is a member. */
export function inChannel(client: webApi.WebClient, channel: string, user: string): Sender {
  return (message) => client.chat.postEphemeral({ channel, user, ...message });
}

/** Sends each message of a reply the first way that works. */
export async function replyPrivately(card: Card, senders: [Sender, ...Sender[]]): Promise<void> {
  const [first, ...others] = senders;
  const deliver: Sender = (message) => others.reduce((tried, send) => tried.catch(() => send(message)), first(message));
  // A response URL does not say why it refuses a message.
  await orWithoutPicture(
    card,
    (card) => deliver(renderCard(card)),
    () => true,
  );
  for (const filePart of renderReply(card).slice(1)) await deliver(filePart);
}
