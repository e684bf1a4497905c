import { stringSameness } from "@foxxmd/string-sameness";
import { longestRun } from "../src/checks/repeats/counting.ts";
import { COMPARED_LENGTH, comparable } from "../src/text/normalise.ts";
import { percentile } from "./figures.ts";
import { Prose } from "./prose.ts";

const AUTHORS = 30;
const HISTORY = 100;
const ROUNDS = 7;
const COUNTING = { matchScore: 85, gapAllowance: 1, minWordCount: 1, useItemAsReference: true };

type Activity = Parameters<typeof longestRun>[1];

/** One item against a history of 100, of which three are near copies of it. */
export async function sameness(): Promise<void> {
  const prose = new Prose();
  for (const [name, length] of [
    ["Mixed lengths", undefined],
    ["40 characters", 40],
    ["500 characters", 500],
    ["40,000 characters", 40_000],
  ] as const) {
    const authors = Array.from({ length: length === 40_000 ? 5 : AUTHORS }, () => {
      const item = prose.text(length);
      const history = Array.from({ length: HISTORY }, (_, index) =>
        index < 3 ? `${prose.word()} ${item}` : prose.text(length),
      );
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
  return { id: `t1_${index}`, comparable: comparable(text), url: null, crosspostOf: null };
}

function count(history: Activity[]): number {
  return history[0] ? longestRun(history, history[0], COUNTING).length : 0;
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
