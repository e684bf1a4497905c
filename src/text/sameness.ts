import { distance } from "fastest-levenshtein";
import { SYMBOLS_ONLY } from "./normalise.ts";
import { wordsOf } from "./words.ts";

/** How alike two comparable texts are, from 0 to 100. */
export function sameness(a: string, b: string): number {
  const plain = plainSameness(a, b);
  if (plain !== undefined) return plain;
  return combine(
    dice(a, b),
    cosine(tally(wordsOf(a)), tally(wordsOf(b))),
    levenshtein(a, b),
    Math.min(a.length, b.length),
  );
}

/** The cases that need no measuring. */
export function plainSameness(a: string, b: string): number | undefined {
  if (a === "" || b === "") return 0;
  if (a === b) return 100;
  return a.startsWith(SYMBOLS_ONLY) || b.startsWith(SYMBOLS_ONLY) ? 0 : undefined;
}

/** Never falls as a measure rises, so upper bounds of the measures give an upper bound of the result. */
export function combine(dice: number, cosine: number, levenshtein: number, shorterLength: number): number {
  const lengthWeight = Math.min(15, 5 * Math.log(shorterLength) - 5);
  return Math.max(0, Math.min(100, ((dice + cosine + levenshtein) / 3) * 100 + lengthWeight));
}

export function levenshtein(a: string, b: string): number {
  return 1 - distance(a, b) / Math.max(a.length, b.length);
}

export function cosine(a: ReadonlyMap<string, number>, b: ReadonlyMap<string, number>): number {
  let product = 0;
  for (const [word, count] of b) product += count * (a.get(word) ?? 0);
  return product === 0 ? 0 : product / (magnitude(a) * magnitude(b));
}

export function magnitude(counts: ReadonlyMap<string, number>): number {
  let squares = 0;
  for (const count of counts.values()) squares += count * count;
  return Math.sqrt(squares);
}

export function tally<T>(values: readonly T[]): Map<T, number> {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

function dice(a: string, b: string): number {
  const [ofA, ofB] = [pairsOf(a), pairsOf(b)];
  const counts = tally(ofA);
  let shared = 0;
  for (const [pair, count] of tally(ofB)) shared += Math.min(count, counts.get(pair) ?? 0);
  return shared === 0 ? 0 : (2 * shared) / (ofA.length + ofB.length);
}

function pairsOf(text: string): number[] {
  const units = text.replaceAll(" ", "");
  const pairs: number[] = [];
  for (let at = 1; at < units.length; at++) pairs.push((units.charCodeAt(at - 1) << 16) | units.charCodeAt(at));
  return pairs;
}
