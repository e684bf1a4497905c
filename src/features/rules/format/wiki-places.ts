import { isWikiPageName } from "../../../reddit/wiki.ts";

export interface WikiPlace {
  page: string;
  /** Where it is not the rules' own. */
  subreddit?: string;
}

/** The wiki pages that a file pulls in, by `keyOf` their place. */
export type PageTexts = Record<string, { text: string; revisionId: string }>;

/** A text that stands for what is kept in another place. */
export const ELSEWHERE = /^\s*(?:wiki|url):/;

/** Of `wiki:page` or `wiki:page|subreddit`. */
export function placeOf(typed: string): WikiPlace | undefined {
  const [, page = "", subreddit] = /^wiki: ?\/?([^| ]*)(?: ?\| ?(?:\/?r\/)?(\w+))?$/.exec(typed.trim()) ?? [];
  return isWikiPageName(page) ? { page, subreddit } : undefined;
}

export function keyOf({ page, subreddit }: WikiPlace): string {
  return `wiki:${page}${subreddit ? `|${subreddit}` : ""}`.toLowerCase();
}

/** Why `placeOf` finds no place in it. */
export function whyNoPlace(typed: string, what: string): string {
  return /^\s*url:/.test(typed)
    ? `Modroom fetches no outside addresses. Put the ${what} here, or on a wiki: page.`
    : "Expected wiki:page or wiki:page|subreddit.";
}
