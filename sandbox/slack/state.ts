import type { Interaction } from "./interaction.ts";
import type { MessageStore } from "./message-store.ts";

/** What the bot's API calls and the people's actions both work on. */
export interface SlackState {
  store: MessageStore;
  /** The ids of the channels that the bot is in. */
  joined: Set<string>;
  /** Oldest first. */
  interactions: Interaction[];
  rejections: string[];
}
