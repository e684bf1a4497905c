import { isPitch } from "./conversation.ts";
import { wordsOf } from "./words.ts";

// Keys are stored, so these and the hashing below must not change without emptying the index.
/** The first ones are the same in both. Each key costs a lookup, and few texts are adverts. */
const KEYS = { advert: 24, otherwise: 12 };
const LETTERS_PER_KEY = 18;
const MOST_PAIRS_PER_KEY = 4;
const PASSAGE = { words: 5, window: 3 };
const MOST_PITCH_KEYS = 6;

/** The keys under which a comparable text is found by its copies. */
export function searchKeys(text: string, linkKeys: readonly string[]): number[] {
  if (linkKeys.length === 0 && !isPitch(text)) return text ? fingerprint(text, KEYS.otherwise) : [];
  // Only adverts count as copies when most of their words differ.
  const ofWords = text ? [...fingerprint(text, KEYS.advert), ...passageKeys(text), ...pitchKeys(text)] : [];
  return [...new Set([...ofWords, ...linkKeys.map(hashOf)])];
}

/**
 * MinHash over pairs of neighbouring words. Each key shuffles the pairs in its own fixed way and stands for the first
 * few. Near-identical texts almost surely agree on some key. Short pairs such as "of the" are common, so a key takes
 * pairs until it has enough letters that unrelated texts will not share it.
 */
export function fingerprint(text: string, keys: number): number[] {
  const words = ["", ...wordsOf(text), ""];
  const lettersByPair = new Map<number, number>();
  for (let at = 1; at < words.length; at++) {
    const pair = `${words[at - 1]} ${words[at]}`;
    lettersByPair.set(hashOf(pair), pair.length - 1);
  }
  const pairs = [...lettersByPair.keys()];
  return Array.from({ length: keys }, (_, shuffle) => {
    const salt = scramble(shuffle + 1);
    const ranks = pairs.map((pair) => scramble(pair ^ salt));
    let key = shuffle;
    for (
      let taken = 0, letters = 0;
      taken < Math.min(MOST_PAIRS_PER_KEY, pairs.length) && letters < LETTERS_PER_KEY;
      taken++
    ) {
      const first = ranks.indexOf(Math.min(...ranks));
      key = scramble(key ^ (ranks[first] ?? 0));
      letters += lettersByPair.get(pairs[first] ?? 0) ?? 0;
      ranks[first] = 0x7fffffff;
    }
    return key;
  });
}

/** Winnowing: two texts that share seven words in a row share a key, whatever else they say. */
function passageKeys(text: string): number[] {
  const words = wordsOf(text);
  const hashes = words.slice(PASSAGE.words - 1).map((_, at) => hashOf(words.slice(at, at + PASSAGE.words).join(" ")));
  return hashes.slice(PASSAGE.window - 1).map((_, at) => Math.min(...hashes.slice(at, at + PASSAGE.window)));
}

/** An advert can be too short for any other key to survive a change. */
function pitchKeys(text: string): number[] {
  const words = wordsOf(text);
  const triples = words.slice(2).map((_, at) => words.slice(at, at + 3).join(" "));
  return triples.filter(isPitch).slice(0, MOST_PITCH_KEYS).map(hashOf);
}

export function hashOf(text: string): number {
  let hash = 0;
  for (let unit = 0; unit < text.length; unit++) hash = scramble(hash + text.charCodeAt(unit));
  return hash;
}

export function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  const twice = Math.imul(once ^ (once >>> 16), 0x45d9f3b);
  return twice ^ (twice >>> 16);
}
