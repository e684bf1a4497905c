import { combine, cosine, levenshtein, magnitude, plainSameness, sameness, tally } from "./sameness.ts";
import { FIRST_UNSPACED_UNIT, wordsOf } from "./words.ts";

const SLOTS = 2048;
const SPACE = 32;
/** Keeps a rounding error in a bound from ruling out a pair that is exactly on the threshold. */
const SLACK = 1e-9;

const unspent = new Uint16Array(SLOTS);

const pairSlot = (first: number, second: number): number => (first * 43 + second) & (SLOTS - 1);
const extendWord = (hash: number, unit: number): number => (Math.imul(hash, 31) + unit) | 0;

/**
 * Compares one text with many. Cheap upper bounds, each tighter than the last, rule out most pairs before they are
 * measured. Pairs and words are counted in small hashed tables: a collision can only raise a bound.
 */
export class TextMatcher {
  readonly #text: string;
  readonly #least: number;
  readonly #pairs = new Uint16Array(SLOTS);
  readonly #pairCount: number;
  readonly #words: Map<string, number>;
  readonly #hashedWords = new Uint16Array(SLOTS);
  readonly #magnitude: number;

  constructor(text: string, least: number) {
    this.#text = text;
    this.#least = least;
    const units = text.replaceAll(" ", "");
    this.#pairCount = Math.max(0, units.length - 1);
    for (let at = 1; at < units.length; at++) {
      const slot = pairSlot(units.charCodeAt(at - 1), units.charCodeAt(at));
      this.#pairs[slot] = (this.#pairs[slot] ?? 0) + 1;
    }
    this.#words = tally(wordsOf(text));
    this.#magnitude = magnitude(this.#words);
    for (const [word, count] of this.#words) {
      let hash = 0;
      for (let at = 0; at < word.length; at++) hash = extendWord(hash, word.charCodeAt(at));
      this.#hashedWords[hash & (SLOTS - 1)] = (this.#hashedWords[hash & (SLOTS - 1)] ?? 0) + count;
    }
  }

  /** The exact sameness if it reaches the threshold, and otherwise undefined. */
  match(other: string): number | undefined {
    const exact = plainSameness(this.#text, other) ?? (this.#ruledOut(other) ? -1 : sameness(this.#text, other));
    return exact >= this.#least ? exact : undefined;
  }

  #ruledOut(other: string): boolean {
    const text = this.#text;
    const shorter = Math.min(text.length, other.length);
    const longer = Math.max(text.length, other.length);
    const least = this.#least - SLACK;

    // Lengths alone: the other text has at most one pair per unit, and as words need a letter each, at least half that.
    const mostShared = Math.min(this.#pairCount, other.length - 1);
    const fewestPairs = Math.max(mostShared, (other.length >> 1) - 1);
    const diceByLength = mostShared === 0 ? 0 : (2 * mostShared) / (this.#pairCount + fewestPairs);
    if (combine(diceByLength, 1, shorter / longer, shorter) < least) return true;

    // One pass over the other text.
    const hashedWords = this.#hashedWords;
    unspent.set(this.#pairs);
    let previous = 0;
    let units = 0;
    let shared = 0;
    let word = 0;
    let wordStart = 0;
    let words = 0;
    let product = 0;
    let highest = 0;
    for (let at = 0; at <= other.length; at++) {
      const unit = at < other.length ? other.charCodeAt(at) : SPACE;
      if (unit === SPACE) {
        if (at > wordStart) {
          words++;
          product += hashedWords[word & (SLOTS - 1)] ?? 0;
        }
        word = 0;
        wordStart = at + 1;
        continue;
      }
      if (units++ > 0) {
        const slot = pairSlot(previous, unit);
        const left = unspent[slot] ?? 0;
        // 1 if any are left, without a branch that the processor could not predict.
        const taken = -left >>> 31;
        unspent[slot] = left - taken;
        shared += taken;
      }
      previous = unit;
      word = extendWord(word, unit);
      highest |= unit;
    }
    const diceBound = shared === 0 ? 0 : (2 * shared) / (this.#pairCount + units - 1);
    // An edit spoils two pairs at most.
    const fewestEdits = Math.max(longer - shorter, (Math.max(this.#pairCount, units - 1) - shared) / 2);
    const levenshteinBound = 1 - fewestEdits / longer;
    // The other text's magnitude is smallest when all its words differ.
    const cosineBound = highest < FIRST_UNSPACED_UNIT ? Math.min(1, product / (this.#magnitude * Math.sqrt(words))) : 1;
    if (combine(diceBound, cosineBound, levenshteinBound, shorter) < least) return true;

    // Finding the words of a script without spaces costs far more than counting the edits.
    if (highest >= FIRST_UNSPACED_UNIT && combine(diceBound, 1, levenshtein(text, other), shorter) < least) return true;
    return combine(diceBound, cosine(this.#words, tally(wordsOf(other))), levenshteinBound, shorter) < least;
  }
}
