import type { HistoryItem } from "../../store/items/author-history.ts";
import { type ComparedText, copiesOfText } from "../../text/copies.ts";
import { canonicalAddress, siteOf } from "../../text/links.ts";
import { comparable } from "../../text/normalise.ts";
import { isUpload } from "../../text/ordinary-links.ts";
import { sameness } from "../../text/sameness.ts";
import { wordsOf } from "../../text/words.ts";

export type Activity = Pick<HistoryItem, "id" | "kind" | "title" | "url" | "crosspostOf" | "bodyWithheld" | "erased"> &
  ComparedText;

/** Whole subreddits give every post one short title, so such a title alone shows nothing. */
const FEWEST_TITLE_WORDS = 5;

/** Returns a test that gives another activity's sameness if it is a copy of this one. */
export function copiesOf(reference: Activity, matchScore: number): (other: Activity) => number | undefined {
  // Two link posts have rules of their own for their addresses.
  const match = copiesOfText(reference.url ? { comparable: reference.comparable } : reference, matchScore);
  const byText = (other: Activity): number | undefined => (reference.erased || other.erased ? undefined : match(other));
  if (reference.kind === "comment") return (other) => (other.id === reference.id ? 100 : byText(other));

  const ours = addressOf(reference);
  const title = comparable(reference.title ?? "");
  const telling = wordsOf(title).length >= FEWEST_TITLE_WORDS;
  return (other) => {
    const theirs = addressOf(other);
    if ((reference.crosspostOf ?? reference.id) === (other.crosspostOf ?? other.id) || (ours && ours === theirs))
      return 100;
    if (ours && theirs && siteOf(ours) === siteOf(theirs)) {
      // Two pages of one site with titles that are merely alike are a series, such as episodes 12 and 13.
      if (!telling || (!isUpload(ours) && reference.comparable !== other.comparable)) return undefined;
    }
    if (other.kind === "comment" || !(reference.bodyWithheld || other.bodyWithheld)) return byText(other);
    const byTitle = telling ? sameness(title, comparable(other.title ?? "")) : 0;
    return byTitle >= matchScore ? byTitle : undefined;
  };
}

function addressOf({ url }: Activity): string | null {
  return url && canonicalAddress(url);
}
