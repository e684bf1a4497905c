import { distance } from "fastest-levenshtein";

// ContextMod's sameness of two texts. The Repeats check has its own, which reads more scripts and disguises.

/** Whether two texts score at least `matchScore` out of 100. */
export function areAlike(a: string, b: string, matchScore: number, caseSensitive = false): boolean {
  const texts = [a, b].map((text) => (caseSensitive ? text : text.toLowerCase()).trim());
  const keeping = (others: RegExp): string[] => texts.map((text) => text.replace(others, "").replace(/ {2,}/g, " "));
  const [latin, anyScript] = [keeping(/[^a-zA-Z0-9 ]/g), keeping(/[^\p{L}\p{N} ]/gu)];
  // ContextMod reads a to z alone, so to it any two Russian sentences are the same spaces.
  const unread = (texts: string[]): number => texts.join("").replaceAll(" ", "").length;
  const mostlyUnread = 2 * unread(latin) < unread(anyScript);
  return score(latin) >= matchScore && (!mostlyUnread || score(anyScript) >= matchScore);
}

/** The mean of three measures, plus up to 15 for length. NaN for two empty texts. */
export function score([a = "", b = ""]: string[]): number {
  const edits = 1 - distance(a, b) / Math.max(a.length, b.length);
  const mean = (sharedPairs(a, b) + sharedWords(a, b) + edits) / 3;
  return 100 * mean + Math.min(15, 5 * Math.log(Math.min(a.length, b.length)) - 5);
}

/** Dice's coefficient. */
function sharedPairs(...texts: [string, string]): number {
  const [a = "", b = ""] = texts.map((text) => text.replaceAll(" ", ""));
  if (a === b) return 1;
  if (a.length < 2 || b.length < 2) return 0;
  const pairsIn = (text: string): Map<string, number> =>
    tally(Array.from({ length: text.length - 1 }, (_, at) => text.slice(at, at + 2)));
  const ofB = pairsIn(b);
  const shared = [...pairsIn(a)].reduce((sum, [pair, count]) => sum + Math.min(count, ofB.get(pair) ?? 0), 0);
  return (2 * shared) / (a.length + b.length - 2);
}

/** Cosine similarity. */
function sharedWords(a: string, b: string): number {
  const [ofA, ofB] = [tally(a.split(" ")), tally(b.split(" "))];
  const product = (one: Map<string, number>, other: Map<string, number>): number =>
    [...one].reduce((sum, [word, count]) => sum + count * (other.get(word) ?? 0), 0);
  return product(ofA, ofB) / Math.sqrt(product(ofA, ofA) * product(ofB, ofB));
}

function tally(values: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}
