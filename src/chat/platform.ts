import type { Card } from "./card.ts";
import type { Desk } from "./desk.ts";

export type PlatformName = "discord" | "slack";

export const PLATFORM_LABELS: Record<PlatformName, string> = { discord: "Discord", slack: "Slack" };

/** A moderator in a chat. Only a platform's access check makes one. */
export interface ChatModerator {
  kind: "chat";
  platform: PlatformName;
  id: string;
  name: string;
}

export const REFUSAL = "Only this team's moderators can use Modroom.";

export interface MessageRef {
  channelId: string;
  messageId: string;
}

export interface ChatPlatform {
  readonly name: PlatformName;
  readonly channelId: string;
  /** Throws a SetupError for a wrong token or id, and anything else if the platform cannot be asked. */
  verify(): Promise<void>;
  /** Starts taking commands and clicks. `lost` resolves when that has ended and needs a new `connect`. */
  connect(desk: Desk): Promise<{ lost: Promise<unknown> }>;
  connected(): boolean;
  /** Returns the message's id. */
  post(cardId: string, card: Card): Promise<string>;
  edit(message: MessageRef, cardId: string, card: Card): Promise<"edited" | "gone">;
  /** Looks for a card whose post may have gone through unanswered. */
  find(cardId: string, since: Date): Promise<string | undefined>;
  disconnect(): Promise<void>;
}
