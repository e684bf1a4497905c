// A trigger takes its number first and is stored after, so a later one can be stored before it. A cursor therefore
// remembers the numbers that it has passed without reading, and they are looked for again.

export interface Cursor {
  /** Tells this log from one that took its place. */
  log: string;
  upTo: number;
  skipped: [number: number, since: number][];
}

/** Reddit ends a request after 30 seconds. What has not come by then never will. */
const WAIT_MS = 35_000;
export const MOST_SKIPPED = 100;

/** The cursor after a reading that got as far as `upTo`, and has dealt with the entries numbered in `read`. */
export function advance(cursor: Cursor, upTo: number, read: ReadonlySet<number>, now: number): Cursor {
  const skipped = cursor.skipped.filter(([number, since]) => !read.has(number) && now - since < WAIT_MS);
  for (let number = cursor.upTo + 1; number <= upTo; number++) if (!read.has(number)) skipped.push([number, now]);
  return { log: cursor.log, upTo: Math.max(upTo, cursor.upTo), skipped: skipped.slice(-MOST_SKIPPED) };
}
