const WITHOUT_SPACES =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]/u;

/** None of those scripts begins below this code unit. */
export const FIRST_UNSPACED_UNIT = 0x0e00;

const segmenter = new Intl.Segmenter("und", { granularity: "word" });

/** The words of a normalised text. */
export function wordsOf(normal: string): string[] {
  const spaced = normal.split(" ").filter(Boolean);
  if (!WITHOUT_SPACES.test(normal)) return spaced;
  // The segmenter's dictionaries know composed characters only.
  return spaced.flatMap((run) =>
    WITHOUT_SPACES.test(run) ? Array.from(segmenter.segment(run.normalize("NFC")), ({ segment }) => segment) : run,
  );
}
