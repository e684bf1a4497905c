import { createHash } from "node:crypto";
import { z } from "zod";
import type { Page, UnreadableEntry } from "./reddit.ts";
import { RedditError } from "./reddit-error.ts";

const slice = z.object({ children: z.array(z.unknown()), after: z.string().nullish() });
const named = z.object({ name: z.string().optional(), id: z.string().optional() });
// The Data API wraps each in `data`.
const listing = z.union([z.object({ data: slice }).transform(({ data }) => data), slice]);
const identified = z.union([z.object({ data: named }).transform(({ data }) => data), named]);

const ANCHORS = 3;

export function readBody<T>(shape: z.ZodType<T>, body: unknown): T {
  const result = shape.safeParse(body);
  if (!result.success) throw new RedditError("unavailable", "Reddit's answer could not be read");
  return result.data;
}

/** One odd entry never costs the rest of its page. */
export function readEntries<Entry>(shape: z.ZodType<Entry>, children: unknown[]): Page<Entry> {
  const entries: Entry[] = [];
  const unreadable: UnreadableEntry[] = [];
  for (const child of children) {
    const result = shape.safeParse(child);
    if (result.success) entries.push(result.data);
    else unreadable.push({ id: identify(child), reason: z.prettifyError(result.error).replace(/\s+/g, " ") });
  }
  return { entries, unreadable };
}

/** What can be read of a listing that has only one page. */
export function readAll<Entry>(shape: z.ZodType<Entry>, body: unknown): Entry[] {
  return readEntries(shape, readBody(listing, body).children).entries;
}

export function readListing<Entry extends { id: string }>(shape: z.ZodType<Entry>, body: unknown): Page<Entry> {
  const { children, after } = readBody(listing, body);
  const { entries, unreadable } = readEntries(shape, children);
  if (!after) return { entries, unreadable };
  const anchors = new Set([
    after,
    ...entries
      .slice(-ANCHORS)
      .map(({ id }) => id)
      .reverse(),
  ]);
  return { entries, unreadable, next: [...anchors].join(",") };
}

/**
 * Paging on from an entry that has since left the listing gives an empty page, which looks like the end.
 * So a bookmark holds the last few entries, and each is tried in turn.
 */
export async function readPage<Entry extends { id: string }>(
  shape: z.ZodType<Entry>,
  from: string | undefined,
  fetchAfter: (anchor: string | undefined) => Promise<unknown>,
): Promise<Page<Entry>> {
  if (!from) return readListing(shape, await fetchAfter(undefined));
  const anchors = from.split(",");
  for (const anchor of anchors) {
    const page = readListing(shape, await fetchAfter(anchor));
    if (page.entries.length + page.unreadable.length === 0) continue;
    const entries = page.entries.filter(({ id }) => !anchors.includes(id));
    const reachedTheEnd = entries.length === 0 && page.entries.length > 0;
    return reachedTheEnd ? { entries, unreadable: page.unreadable } : { ...page, entries };
  }
  return { entries: [], unreadable: [] };
}

function identify(child: unknown): string {
  const { name, id } = identified.safeParse(child).data ?? {};
  const given = name ?? id ?? "";
  return /^[\w-]{1,80}$/.test(given) ? given : createHash("sha256").update(JSON.stringify(child)).digest("hex");
}
