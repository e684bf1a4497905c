import { DiscordAPIError } from "discord.js";
import type { Card } from "../card.ts";
import { orWithoutPicture } from "../picture-fallback.ts";

/** Discord leaves out a picture that it cannot fetch, but refuses the whole message for an address that it dislikes. */
export function sendCard<T>(card: Card, send: (card: Card) => Promise<T>): Promise<T> {
  return orWithoutPicture(card, send, (error) => error instanceof DiscordAPIError && error.status === 400);
}
