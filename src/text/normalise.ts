import { plainLetters } from "./look-alikes.ts";

export const COMPARED_LENGTH = 500;

/** Read a little past the cut, since a character's form can depend on what follows it. */
const LOOKAHEAD = 16;

const NOISE = /[^\p{L}\p{M}\p{N}\s]+/gu;
const UNTIDY_SPACE = /\s{2,}|[^\S ]/g;
const LETTER_OR_DIGIT = /[\p{L}\p{N}]/u;

/** Only plain letters, digits and single spaces remain. Of a long text only as much is read as is kept. */
export function normalise(text: string): string {
  for (let read = COMPARED_LENGTH + 3 * LOOKAHEAD; ; read *= 2) {
    const normal = normaliseWhole(text.slice(0, read));
    if (read >= text.length || normal.length > COMPARED_LENGTH + LOOKAHEAD) {
      return normal.slice(0, COMPARED_LENGTH);
    }
  }
}

function normaliseWhole(text: string): string {
  return plainLetters(text).replace(NOISE, "").replace(UNTIDY_SPACE, " ").trim();
}

/** Starts the comparable form of a text of only emoji or punctuation. No normalised text can hold it. */
export const SYMBOLS_ONLY = "#";

/** The form in which words are stored and compared. */
export function comparable(text: string): string {
  const normal = normalise(text);
  // An emoji can leave a bare mark behind, which would make all such emoji equal.
  if (LETTER_OR_DIGIT.test(normal)) return normal.toWellFormed();
  const symbols = text.trim().slice(0, COMPARED_LENGTH);
  return symbols && SYMBOLS_ONLY + symbols.toWellFormed();
}
