import { wordsOf } from "../../text/words.ts";
import { type Activity, copiesOf } from "./matching.ts";

interface Counting {
  matchScore: number;
  gapAllowance: number;
  minWordCount: number;
  useItemAsReference: boolean;
}

/** A sameness, or for a disguised copy what it has in common with the item. */
export type Likeness = number | "passage" | "link";

export interface Copy<A> {
  activity: A;
  likeness: Likeness;
}

/**
 * Counts in a history that is in order of time and holds the item. `own` is the run that the item is part of, and
 * `longest` is the count. `disguised` has the ids of further activities that count as copies of the item.
 */
export function findRuns<A extends Activity>(
  history: readonly A[],
  item: A,
  counting: Counting,
  disguised: ReadonlyMap<string, Likeness> = new Map(),
): { longest: Copy<A>[]; own: Copy<A>[] } {
  const counted = history.filter((activity) => isLongEnough(activity, counting.minWordCount));
  const runsLike = (reference: A): Copy<A>[][] => {
    const samenessOf = copiesOf(reference, counting.matchScore);
    const match = (other: A): Likeness | undefined =>
      samenessOf(other) ?? (reference.id === item.id ? disguised.get(other.id) : undefined);
    return runsOf(counted, counting.gapAllowance, match);
  };
  const likeItem = isLongEnough(item, counting.minWordCount) ? runsLike(item) : [];
  const own = likeItem.find((run) => run.some(({ activity }) => activity.id === item.id)) ?? [];
  const longer = (best: Copy<A>[], run: Copy<A>[]): Copy<A>[] => (run.length > best.length ? run : best);

  let longest = likeItem.reduce(longer, own);
  for (const reference of counting.useItemAsReference ? [] : counted) {
    if (longest.length < counted.length) longest = runsLike(reference).reduce(longer, longest);
  }
  return { longest, own };
}

function runsOf<A>(
  activities: readonly A[],
  gapAllowance: number,
  match: (other: A) => Likeness | undefined,
): Copy<A>[][] {
  const runs: Copy<A>[][] = [];
  let gap = Number.POSITIVE_INFINITY;
  for (const activity of activities) {
    const likeness = match(activity);
    if (likeness === undefined) {
      gap++;
      continue;
    }
    if (gap > gapAllowance) runs.push([]);
    runs.at(-1)?.push({ activity, likeness });
    gap = 0;
  }
  return runs;
}

/** An erased text still lies between its neighbours: leaving it out would join two runs into one. */
function isLongEnough({ comparable, linkKeys = [], erased }: Activity, minWordCount: number): boolean {
  if (erased || linkKeys.length >= minWordCount) return true;
  return minWordCount === 1 ? comparable !== "" : wordsOf(comparable).length + linkKeys.length >= minWordCount;
}
