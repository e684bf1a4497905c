import { setTimeout as sleep } from "node:timers/promises";
import type { Capability } from "../../reddit/capabilities.ts";
import type { Item, Page, Reddit } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import type { Permission } from "../../store/subreddits/roster.ts";

export const NOW = "interactive";
export const FIRST_PAGE = { priority: NOW } as const;

/** One kind of read or write. Its name goes into the report, so it names nobody. */
export interface Step {
  name: string;
  /** Without these it is skipped, since a team need not grant them. */
  permissions?: Permission[];
  /** It is skipped on a route that lacks this. */
  needs?: Capability;
  run(stage: Stage): Promise<unknown>;
}

export interface Cleanup extends Step {
  /** What is left for a person if it fails. It may name people, and stays out of the report. */
  byHand: string;
}

/** What the steps share. */
export interface Stage {
  reddit: Reddit;
  subreddit: string;
  bot: string;
  testAccount: string | undefined;
  /** In every text that this rehearsal writes, so that it can find them again. */
  mark: string;
  startedAt: Date;
  /** How long Reddit may take to show a write. */
  patienceMs: number;
  /** Ends the waiting of steps, and never that of the cleaning up. */
  signal?: AbortSignal;
  made: { postId?: string; commentId?: string; discussionId?: string };
  cleanups: Cleanup[];
}

// The messages of these two go into the report, so they hold only words of our own.
export class NotTried extends Error {}
export class Unexpected extends Error {}

const LOOKS = 15;

export function given<T>(value: T | undefined, otherwise: string): T {
  if (value === undefined) throw new NotTried(otherwise);
  return value;
}

export const postOf = ({ made }: Stage): string => given(made.postId, "there is no post");
export const commentOf = ({ made }: Stage): string => given(made.commentId, "there is no comment");

/** Looks until Reddit shows something, since its listings lag. */
export async function shown<T>({ patienceMs, signal }: Stage, look: () => Promise<T | false | undefined>): Promise<T> {
  const giveUpAt = Date.now() + patienceMs;
  for (;;) {
    // A running service shares Reddit's limits.
    const found = await look().catch((error: unknown) => {
      if (!(error instanceof RedditError && error.failure === "throttled") || Date.now() > giveUpAt) throw error;
    });
    if (found) return found;
    if (Date.now() > giveUpAt) throw new Unexpected(`Reddit did not show it within ${patienceMs / 1000} s`);
    await sleep(patienceMs / LOOKS, undefined, { signal });
  }
}

export function itemShows(stage: Stage, id: string, test: (item: Item) => boolean): Promise<Item> {
  return shown(stage, async () => (await stage.reddit.current([id], NOW)).find(test));
}

/** The service passes over an entry that it cannot read. Here that is just what has to be found out. */
export async function entriesOf<Entry>(reading: Promise<Page<Entry>>): Promise<Entry[]> {
  const { entries, unreadable } = await reading;
  if (unreadable.length === 0) return entries;
  const cause = new Error(unreadable.map(({ id, reason }) => `${id}: ${reason}`).join("; "));
  throw new Unexpected(`${unreadable.length} of its entries could not be read`, { cause });
}

/** A write whose answer is lost may have happened, so only a clear refusal spares it the cleaning up. */
export async function undoably<T>(stage: Stage, write: () => Promise<T>, cleanup: Cleanup): Promise<T> {
  stage.cleanups.push(cleanup);
  try {
    return await write();
  } catch (error) {
    if (error instanceof RedditError && error.failure !== "unavailable") stage.cleanups.pop();
    throw error;
  }
}
