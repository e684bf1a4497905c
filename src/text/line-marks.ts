import { isPitch } from "./conversation.ts";
import { hashOf } from "./fingerprint.ts";
import { COMPARED_LENGTH } from "./normalise.ts";

// Sameness reads only the start of a text, and takes little notice of a few words. These marks cover all of it.

const MOST_LINES = 60;
/** A changed word may be this much longer or shorter. An added one is more. */
const SLACK = 3;

/** Two bytes for each line: enough to tell that lines differ, and too few to tell what they say. They are stored. */
export function lineMarks(whole: string): number[] {
  const lines = whole.split(/[\n|]/).flatMap((line) => line.replace(/[^\p{L}\p{N}]+/gu, "") || []);
  if (lines.length > MOST_LINES) lines.push(lines.splice(MOST_LINES - 1).join(""));
  return [...new Set(lines.map((line) => hashOf(line) >> 16))];
}

/** Each has two lines that the other lacks, as when one form is filled in differently. An advert needs three. */
export function differAsForms(
  own: { comparable: string; lines: readonly number[] },
  lines: readonly number[],
): boolean {
  const shared = own.lines.filter((mark) => lines.includes(mark)).length;
  return Math.min(own.lines.length, lines.length) - shared >= (isPitch(own.comparable) ? 3 : 2);
}

/**
 * Of two texts that are alike: whether one may be removed for the other's sake. A warning that pastes an advert is
 * alike too, and so is a comment that is posted again without its insult. `growth` is the difference in length.
 */
export function isSameThroughout(
  own: { comparable: string; lines: readonly number[] },
  lines: readonly number[],
  growth: number,
): boolean {
  if (own.lines.length !== lines.length) return false;
  if (own.lines.every((mark) => lines.includes(mark))) return true;
  return lines.length === 1 && own.comparable.length < COMPARED_LENGTH && Math.abs(growth) <= SLACK;
}
