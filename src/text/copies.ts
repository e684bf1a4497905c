import { isPitch, isRemark } from "./conversation.ts";
import { sharedPassages } from "./shared-passage.ts";
import { TextMatcher } from "./text-matcher.ts";
import { wordsOf } from "./words.ts";

/** A text as it is stored for comparing. */
export interface ComparedText {
  comparable: string;
  linkKeys?: readonly string[];
}

const INTRODUCTION_WORDS = 20;
/** How much of the shorter and of the longer text a shared passage must be. */
const LEAST_SHARE = { ofAnAdvert: [0.3, 0.2], otherwise: [0.55, 0.45] } as const;

/** Returns a test that gives another text's sameness if it is a copy of this one. */
export function copiesOfText(text: ComparedText, matchScore: number): (other: ComparedText) => number | undefined {
  // Building it costs more than a comparison, and often there is nothing to compare with.
  let matcher: TextMatcher | undefined;
  return (other) => {
    // A link that both have counts as one more word, however long its address.
    const shared = text.linkKeys?.find((key) => other.linkKeys?.includes(key));
    if (shared) return new TextMatcher(withWord(text, shared), matchScore).match(withWord(other, shared));
    matcher ??= new TextMatcher(text.comparable, matchScore);
    const sameness = matcher.match(other.comparable);
    const otherLinks = sameness !== undefined && text.linkKeys?.length && other.linkKeys?.length;
    return otherLinks && onlyIntroduces(text.comparable) ? undefined : sameness;
  };
}

/** After "Here is the source:", the link is what is being said. */
export function onlyIntroduces(comparable: string): boolean {
  return wordsOf(comparable).length < INTRODUCTION_WORDS && !isPitch(comparable);
}

function withWord({ comparable }: ComparedText, word: string): string {
  return `${comparable} ${word}`.trim();
}

export function sharesLink(a: Pick<ComparedText, "linkKeys">, b: Pick<ComparedText, "linkKeys">): boolean {
  return a.linkKeys?.some((key) => b.linkKeys?.includes(key)) ?? false;
}

/** One text with other words around it, or in its middle. */
export function isPaddedCopy(a: ComparedText, b: ComparedText): boolean {
  const lengths = [a.comparable.length, b.comparable.length];
  if (Math.min(...lengths) < LEAST_SHARE.ofAnAdvert[1] * Math.max(...lengths)) return false;
  const shared = sharedPassages(a.comparable, b.comparable).join("");
  if (shared === "" || (isRemark(shared) && !sharesLink(a, b))) return false;
  const [ofShorter, ofLonger] = LEAST_SHARE[isPitch(shared) || sharesLink(a, b) ? "ofAnAdvert" : "otherwise"];
  return shared.length >= ofShorter * Math.min(...lengths) && shared.length >= ofLonger * Math.max(...lengths);
}
