import { setTimeout as sleep } from "node:timers/promises";
import type { Page, PageRequest, UnreadableEntry } from "../reddit/reddit.ts";
import { isRefusal, RedditError } from "../reddit/reddit-error.ts";
import type { ReadMark, Subreddit } from "../subreddits/watch-list.ts";

interface Entry {
  id: string;
  createdAt: Date;
}

export interface Feed<E extends Entry> {
  mark: ReadMark;
  page(subreddits: string[], request: PageRequest): Promise<Page<E>>;
  /** Whether the entries at the end of a page show that there is nothing new below them. */
  isOldNews(tail: E[], readAt: Date): Promise<boolean>;
  /** For a listing that Reddit cuts short: whether its last entries are all ones that no reading has seen. */
  isAllNew?(tail: E[]): Promise<boolean>;
}

export interface Reading<E> {
  /** Newest first within each subreddit. */
  entries: E[];
  unreadable: UnreadableEntry[];
  refused: Subreddit[];
  /** Their listing ended before it reached what we had. */
  overflowed: Subreddit[];
}

/** A single old entry proves nothing, since one can re-enter a listing anywhere. */
const TAIL = 3;
/** Reddit stops paging near 1,000 entries. */
const NEAR_THE_END = 900;
const TRIES_PER_PAGE = 4;
const LONGEST_WAIT_MS = 2000;

/**
 * Reads a combined listing from the top down to where the last poll began. It never asks for "newer than X", which
 * looks empty for ever once X is deleted. A listing that is refused, or too short, is halved until the cause stands alone.
 */
export async function readFeed<E extends Entry>(feed: Feed<E>, group: Subreddit[]): Promise<Reading<E>> {
  let reading: Reading<E>;
  try {
    reading = await readCombined(feed, group);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    reading = { entries: [], unreadable: [], refused: group, overflowed: [] };
  }
  if (group.length === 1 || reading.refused.length + reading.overflowed.length === 0) return reading;
  const first = await readFeed(feed, group.slice(0, group.length >> 1));
  const second = await readFeed(feed, group.slice(group.length >> 1));
  return {
    entries: [...first.entries, ...second.entries],
    unreadable: [...first.unreadable, ...second.unreadable],
    refused: [...first.refused, ...second.refused],
    overflowed: [...first.overflowed, ...second.overflowed],
  };
}

async function readCombined<E extends Entry>(feed: Feed<E>, group: Subreddit[]): Promise<Reading<E>> {
  const names = group.map(({ name }) => name);
  const readAt = Math.min(...group.map((subreddit) => subreddit[feed.mark].getTime()));
  const reading: Reading<E> = { entries: [], unreadable: [], refused: [], overflowed: [] };
  let from: string | undefined;
  let pages = 0;
  do {
    pages++;
    const page = await readPage(feed, names, from);
    reading.entries.push(...page.entries);
    reading.unreadable.push(...page.unreadable);
    const tail = page.entries.slice(-TAIL);
    // In a shared listing, a newly watched subreddit's past can lie above what another still has to catch up on.
    const pastTheMark = tail.length > 0 && tail.every(({ createdAt }) => createdAt.getTime() <= readAt);
    if (pastTheMark && (await feed.isOldNews(tail, new Date(readAt)))) return reading;
    from = page.next;
  } while (from);
  // What arrives while we page pushes the end closer. So a shared listing is halved on a mere suspicion.
  const isLong = reading.entries.length >= NEAR_THE_END || (group.length > 1 && pages > 1);
  const cutOff = isLong && (await feed.isAllNew?.(reading.entries.slice(-TAIL)));
  return { ...reading, overflowed: cutOff ? group : [] };
}

/** A failure costs all the pages read so far. Catching up takes dozens, so on a shaky Reddit it would never end. */
async function readPage<E extends Entry>(feed: Feed<E>, names: string[], from: string | undefined): Promise<Page<E>> {
  for (let tries = 1; ; tries++) {
    try {
      return await feed.page(names, { priority: "intake", from });
    } catch (error) {
      const isBrief = error instanceof RedditError && error.passing && error.retryAfterMs <= LONGEST_WAIT_MS;
      if (!isBrief || !from || tries === TRIES_PER_PAGE) throw error;
      await sleep(error.retryAfterMs);
    }
  }
}
