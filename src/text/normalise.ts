export const COMPARED_LENGTH = 500;

/** Read a little past the cut, since a character's form can depend on what follows it. */
const LOOKAHEAD = 16;

const NOT_ASCII = /[^\0-\x7f]/;
const ASCII_NOISE = /[^a-z0-9\s]+/g;
// JavaScript counts U+FEFF as white space, but it is a format character like the other invisible ones.
const NOISE = /[\u0300-\u036f]+|\ufeff|[^\p{L}\p{M}\p{N}\s]+/gu;
/** No script needs more, and putting a pile of marks in order takes quadratic time. */
const PILE_OF_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;
const UNTIDY_SPACE = /\s{2,}|[^\S ]/g;
const LETTER_OR_DIGIT = /[\p{L}\p{N}]/u;

/** Case, accents, punctuation and invisible characters fall away. Of a long text only as much is read as is kept. */
export function normalise(text: string): string {
  for (let read = COMPARED_LENGTH + 3 * LOOKAHEAD; ; read *= 2) {
    const normal = normaliseWhole(text.slice(0, read));
    if (read >= text.length || normal.length > COMPARED_LENGTH + LOOKAHEAD) {
      return normal.slice(0, COMPARED_LENGTH);
    }
  }
}

function normaliseWhole(text: string): string {
  const bare = NOT_ASCII.test(text)
    ? text.replace(PILE_OF_MARKS, "$1").normalize("NFKD").toLowerCase().replace(NOISE, "")
    : text.toLowerCase().replace(ASCII_NOISE, "");
  return bare.replace(UNTIDY_SPACE, " ").trim();
}

/** Starts the comparable form of a text of only emoji or punctuation. No normalised text can hold it. */
export const SYMBOLS_ONLY = "#";

/** The form in which texts are stored and compared. */
export function comparable(text: string): string {
  const normal = normalise(text);
  // An emoji can leave a bare mark behind, which would make all such emoji equal.
  if (LETTER_OR_DIGIT.test(normal)) return normal.toWellFormed();
  const symbols = text.trim().slice(0, COMPARED_LENGTH);
  return symbols && SYMBOLS_ONLY + symbols.toWellFormed();
}
