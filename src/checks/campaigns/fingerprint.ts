import { textOfItem } from "../../items/item-text.ts";
import type { Item } from "../../reddit/reddit.ts";
import { comparable, SYMBOLS_ONLY } from "../../text/normalise.ts";
import { wordsOf } from "../../text/words.ts";

const FEWEST_WORDS = 8;
/** `>!` starts a spoiler, which is the author's own text. */
const QUOTED_LINE = /^ {0,3}(?:>(?!!)|&gt;).*$/gm;

// Keys are stored, so these and the hashing below must not change without emptying the index.
const SHINGLE = 4;
const KEYS = 24;
const MINIMA_PER_KEY = 4;

/** What an item says in its own words, or undefined if that is too little to tell a campaign from chance. */
export function campaignText(item: Pick<Item, "kind" | "title" | "body" | "url">): string | undefined {
  const text = comparable(textOfItem(item).replace(QUOTED_LINE, ""));
  return !text.startsWith(SYMBOLS_ONLY) && wordsOf(text).length >= FEWEST_WORDS ? text : undefined;
}

/**
 * MinHash with banding. Two texts share any one key with a chance of about J⁴, where J is the share of four-character
 * pieces that they have in common. Near-identical texts almost surely share some key, and unrelated ones almost never.
 */
export function fingerprint(text: string): number[] {
  const shingles = new Int32Array(Math.max(0, text.length - SHINGLE + 1));
  for (let start = 0; start < shingles.length; start++) {
    let hash = 0;
    for (let at = start; at < start + SHINGLE; at++) hash = scramble(hash + text.charCodeAt(at));
    shingles[start] = hash;
  }
  return Array.from({ length: KEYS }, (_, band) => {
    let key = band;
    for (let row = 0; row < MINIMA_PER_KEY; row++) {
      const salt = scramble(band * MINIMA_PER_KEY + row + 1);
      let least = 0x7fffffff;
      for (let at = 0; at < shingles.length; at++) least = Math.min(least, scramble((shingles[at] ?? 0) ^ salt));
      key = scramble(key ^ least);
    }
    return key;
  });
}

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  const twice = Math.imul(once ^ (once >>> 16), 0x45d9f3b);
  return twice ^ (twice >>> 16);
}
