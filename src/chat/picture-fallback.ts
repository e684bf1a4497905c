import type { Card } from "./card.ts";

/** A picture never costs its card: after a failure that may be the picture's, the card is sent without it. */
export async function orWithoutPicture<T>(
  card: Card,
  send: (card: Card) => Promise<T>,
  mayBeThePicture: (error: unknown) => boolean,
): Promise<T> {
  try {
    return await send(card);
  } catch (error) {
    if (!card.picture || !mayBeThePicture(error)) throw error;
    return send({ ...card, picture: undefined });
  }
}
