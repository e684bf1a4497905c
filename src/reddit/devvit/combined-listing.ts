import type { Page } from "../reddit.ts";

/** Each subreddit that has more, with its own bookmark. */
type Bookmarks = [subreddit: string, from?: string][];

/**
 * One page of each subreddit's listing, merged, newest first. A reader stops once a page ends in old entries. So each
 * page is cut where the first listing with more to come ends, and what lies beyond is read again with the next.
 */
export async function readCombined<Entry extends { id: string }>(
  subreddits: readonly string[],
  from: string | undefined,
  read: (subreddit: string, from: string | undefined) => Promise<Page<Entry>>,
  timeOf: (entry: Entry) => Date,
): Promise<Page<Entry>> {
  const asked: Bookmarks = from ? JSON.parse(from) : subreddits.map((subreddit) => [subreddit]);
  const pages = await Promise.all(
    asked.map(async ([subreddit, from]) => ({ subreddit, from, ...(await read(subreddit, from ?? undefined)) })),
  );
  const endOf = ({ entries, next }: Page<Entry>): number => {
    const last = entries.at(-1);
    return !next ? 0 : last ? +timeOf(last) : Number.POSITIVE_INFINITY;
  };
  const cutAt = Math.max(...pages.map(endOf));
  const parts = pages.map((page) => {
    const length = page.entries.findLastIndex((entry) => +timeOf(entry) >= cutAt) + 1;
    const isWhole = length === page.entries.length;
    const from = isWhole ? page.next : (page.entries[length - 1]?.id ?? page.from);
    return { entries: page.entries.slice(0, length), bookmark: isWhole && !from ? [] : [[page.subreddit, from]] };
  });
  const entries = parts.flatMap((part) => part.entries);
  const bookmarks = parts.flatMap(({ bookmark }) => bookmark);
  return {
    entries: pages.length > 1 ? entries.sort((a, b) => +timeOf(b) - +timeOf(a)) : entries,
    unreadable: pages.flatMap(({ unreadable }) => unreadable),
    ...(bookmarks.length > 0 && { next: JSON.stringify(bookmarks) }),
  };
}

/** To read on from a page of one subreddit's listing. */
export function bookmarkIn(subreddit: string, from: string): string {
  return JSON.stringify([[subreddit, from]] satisfies Bookmarks);
}
