import { stringSameness } from "@foxxmd/string-sameness";
import { findRuns } from "../src/features/repeats/counting.ts";
import type { Activity } from "../src/features/repeats/matching.ts";
import { comparedTextOf } from "../src/store/items/item-text.ts";
import { COMPARED_LENGTH } from "../src/text/normalise.ts";
import { percentile } from "./figures.ts";
import { Prose } from "./prose.ts";

const AUTHORS = 30;
const HISTORY = 100;
const ROUNDS = 7;
const JAPANESE = "のにはをたがでてとしれさあるいかなすま日本人大年出中子見国言上分生手自行者二間事";
const COUNTING = { matchScore: 85, gapAllowance: 1, minWordCount: 1, useItemAsReference: true };

/** One item against a history of 100, of which three are near copies of it. */
export async function sameness(): Promise<void> {
  const prose = new Prose();
  const japanese = (): string =>
    prose.text(200).replace(/./g, (letter) => JAPANESE[letter.charCodeAt(0) % JAPANESE.length] ?? "");
  const kinds: [name: string, write: () => string, authors: number][] = [
    ["Mixed lengths", () => prose.text(), AUTHORS],
    ["40 characters", () => prose.text(40), AUTHORS],
    ["500 characters", () => prose.text(500), AUTHORS],
    ["40,000 characters", () => prose.text(40_000), 5],
    ["200 Japanese characters", japanese, AUTHORS],
  ];
  for (const [name, write, length] of kinds) {
    const authors = Array.from({ length }, () => {
      const item = write();
      const history = Array.from({ length: HISTORY }, (_, index) => (index < 3 ? `${prose.word()} ${item}` : write()));
      // Through JSON, as they arrive from Reddit, so that no text is still a rope.
      const texts: string[] = JSON.parse(JSON.stringify([item, ...history]));
      return { texts, cut: texts.map((text) => text.slice(0, COMPARED_LENGTH)), seen: texts.map(activityOf) };
    });
    const baseline = microseconds(
      authors,
      ({ cut: [item = "", ...history] }) =>
        history.filter((text) => stringSameness(item, text).highScoreWeighted >= 85).length,
    );
    const raw = microseconds(authors, ({ texts }) => count(texts.map(activityOf)));
    const seen = microseconds(authors, ({ texts: [item = ""], seen }) => count(seen.with(0, activityOf(item, 0))));
    const beside = (ours: number): string => `${ours.toFixed(0)} µs (${(baseline / ours).toFixed(0)}×)`;
    console.log(
      `${name}: string-sameness ${baseline.toFixed(0)} µs; from raw text ${beside(raw)}; history seen ${beside(seen)}`,
    );
  }
}

function activityOf(text: string, index: number): Activity {
  const item = { kind: "comment", title: null, body: text, url: null } as const;
  return { id: `t1_${index}`, ...item, ...comparedTextOf(item), crosspostOf: null };
}

function count(history: Activity[]): number {
  return history[0] ? findRuns(history, history[0], COUNTING).longest.length : 0;
}

/** The median round's mean time for one author. */
function microseconds<Author>(authors: Author[], check: (author: Author) => number): number {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const startedAt = performance.now();
    const copies = authors.reduce((sum, author) => sum + check(author), 0);
    if (copies < authors.length) throw new Error("The planted copies were not found");
    return ((performance.now() - startedAt) * 1000) / authors.length;
  });
  return percentile(rounds, 0.5);
}
