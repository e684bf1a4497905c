import type { StoredItem } from "../../items/stored-items.ts";
import { canonicalAddress } from "../../text/links.ts";
import { TextMatcher } from "../../text/text-matcher.ts";
import { wordsOf } from "../../text/words.ts";

export type Activity = Pick<StoredItem, "id" | "comparable" | "url" | "crosspostOf">;

export interface Counting {
  matchScore: number;
  gapAllowance: number;
  minWordCount: number;
  useItemAsReference: boolean;
}

export interface Copy<A> {
  activity: A;
  sameness: number;
}

/** The longest run of copies in a history, which is in order of time and holds the item. */
export function longestRun<A extends Activity>(history: readonly A[], item: A, counting: Counting): Copy<A>[] {
  const counted = history.filter((activity) => isLongEnough(activity, counting.minWordCount));
  const linkPosts = [item, ...counted].filter(({ url }) => url !== null);
  const addresses = new Map(linkPosts.map((post) => [post, canonicalAddress(post.url ?? "")]));
  // The item goes first, so that its own run wins a tie.
  const references = [item, ...(counting.useItemAsReference ? [] : counted.filter(({ id }) => id !== item.id))];
  let longest: Copy<A>[] = [];
  for (const reference of references) {
    if (longest.length === counted.length || !isLongEnough(reference, counting.minWordCount)) continue;
    const matcher = new TextMatcher(reference.comparable, counting.matchScore);
    const ours = addresses.get(reference);
    const run = longestRunBy(counted, counting.gapAllowance, (other) => {
      const theirs = ours && addresses.get(other);
      if ((reference.crosspostOf ?? reference.id) === (other.crosspostOf ?? other.id) || (ours && ours === theirs))
        return 100;
      // Two pages of one site with titles that are merely alike are a series, such as episodes 12 and 13.
      if (ours && theirs && siteOf(ours) === siteOf(theirs) && reference.comparable !== other.comparable)
        return undefined;
      return matcher.match(other.comparable);
    });
    if (run.length > longest.length) longest = run;
  }
  return longest;
}

function longestRunBy<A>(
  activities: readonly A[],
  gapAllowance: number,
  match: (other: A) => number | undefined,
): Copy<A>[] {
  let longest: Copy<A>[] = [];
  let run: Copy<A>[] = [];
  let gap = 0;
  for (const activity of activities) {
    const sameness = match(activity);
    if (sameness === undefined) {
      if (++gap > gapAllowance && run.length > 0) run = [];
      continue;
    }
    gap = 0;
    run.push({ activity, sameness });
    if (run.length > longest.length) longest = run;
  }
  return longest;
}

function isLongEnough({ comparable }: Activity, minWordCount: number): boolean {
  if (minWordCount <= 1) return minWordCount === 0 || comparable !== "";
  return wordsOf(comparable).length >= minWordCount;
}

function siteOf(address: string): string {
  return address.replace(/[/?#].*/, "");
}
