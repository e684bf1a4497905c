import type { Card } from "./card.ts";
import type { Router } from "./router.ts";

export type PlatformName = "discord" | "slack";

export const PLATFORM_LABELS: Record<PlatformName, string> = { discord: "Discord", slack: "Slack" };

/** A moderator in a chat. Only a platform's access check makes one. */
export interface ChatModerator {
  kind: "chat";
  platform: PlatformName;
  id: string;
  name: string;
}

export const NOT_A_MODERATOR = "Only this team's moderators can use Modroom.";

interface MessageRef {
  channelId: string;
  messageId: string;
}

export interface Destination {
  channelId: string;
  /** The id of a Discord role or a Slack user group. */
  ping?: string;
}

/** A channel or a role. */
export interface Mentionable {
  sign: "#" | "@";
  name: string;
  id: string;
}

/** The bot may not use a channel, and nothing was sent. The message names what is missing. */
export class ChannelRefusal extends Error {}

/** Nothing was sent, and the channel takes nothing for a while. */
export class Throttled extends Error {
  readonly waitMs: number;

  constructor(waitMs: number) {
    super(`The channel is busy for ${Math.ceil(waitMs / 1000)} s`);
    this.waitMs = waitMs;
  }
}

/** A post got no answer, and may yet appear. */
export class Unanswered extends Error {}

/** `post`, `edit` and `find` may throw a ChannelRefusal or Throttled. */
export interface ChatPlatform {
  readonly name: PlatformName;
  /** The main channel. */
  readonly channelId: string;
  /** How long an unanswered post may take to appear. 0 where the platform itself drops a second post of a card. */
  readonly postLagMs: number;
  /** Throws a SetupError for a wrong token or id, and anything else if the platform cannot be asked. */
  verify(): Promise<void>;
  /** Starts taking commands and clicks. `lost` resolves when that has ended and needs a new `connect`. */
  connect(router: Router): Promise<{ lost: Promise<unknown> }>;
  connected(): boolean;
  /** What a route can name, as far as the connection knows. Slack's scopes give no such list. */
  mentionables?(): Mentionable[];
  /** Why a ping would reach nobody, if it would. Slack's scopes do not tell. */
  pingObstacle?(to: Required<Destination>): Promise<string | undefined>;
  /** Who can see a channel, in words. Slack's scopes do not tell. */
  readersOf?(channelId: string): Promise<string[]>;
  /** An address that leads to a message. */
  linkTo(message: MessageRef): string;
  /** Returns the message's id. */
  post(to: Destination, cardId: string, card: Card): Promise<string>;
  edit(message: MessageRef, cardId: string, card: Card): Promise<"edited" | "gone">;
  /** Looks for a card whose post may have gone through unanswered. */
  find(channelId: string, cardId: string, since: Date): Promise<string | undefined>;
  disconnect(): Promise<void>;
}
