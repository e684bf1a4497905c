interface Page<T> {
  items: T[];
  /** The cursor for older items, or null at the end. */
  after: string | null;
}

/** Reddit keeps only this many items of a listing within reach. */
export const LISTING_DEPTH = 1000;

const DEFAULT_LIMIT = 25;

/** Cuts a page by `limit`, `after` and `before`. A cursor that is not in the listing gives an empty page. */
export function cutPage<T>(
  newestFirst: Iterable<T>,
  cursorOf: (item: T) => string,
  params: { limit?: string; after?: string; before?: string },
  maxLimit = 100,
): Page<T> {
  const limit = Math.min(Math.max(Number.parseInt(params.limit ?? "", 10) || DEFAULT_LIMIT, 1), maxLimit);
  const items: T[] = [];
  const withMore = (page: T[]): Page<T> => {
    const last = page.at(-1);
    return { items: page, after: last === undefined ? null : cursorOf(last) };
  };

  if (params.before && !params.after) {
    for (const item of newestFirst) {
      // The page is the one next to the cursor, which need not be the newest.
      if (cursorOf(item) === params.before) return withMore(items.slice(-limit));
      items.push(item);
    }
    return { items: [], after: null };
  }

  let pastCursor = !params.after;
  for (const item of newestFirst) {
    if (!pastCursor) pastCursor = cursorOf(item) === params.after;
    else if (items.length === limit) return withMore(items);
    else items.push(item);
  }
  return { items, after: null };
}
