import { type BudgetStatus, UNMARKED_EDITS_MS } from "../../reddit/reddit.ts";
import { isScarce } from "../../reddit/reserves.ts";
import type { Subreddit } from "../../store/subreddits/watch-list.ts";

// Which subreddits share a listing, and how often each listing is read. A pure function of the marks and the traffic.

export const FEEDS = ["logReadAt", "commentsReadAt", "postsReadAt"] as const;
export type FeedMark = (typeof FEEDS)[number];

export interface Listing {
  mark: FeedMark;
  subreddits: Subreddit[];
  dueAt: number;
  /** How far before its last reading it is read, for entries that joined it below newer ones. Mostly 0. */
  sweepMs: number;
}

export interface Conditions {
  now: number;
  pollMs: number;
  /** New items a second. The mod log's is not measured. */
  rateOf(subreddit: Subreddit, mark: FeedMark): number;
  /** Nothing has been posted anywhere for a while. */
  quiet: boolean;
  budget: BudgetStatus;
}

export const SUBREDDITS_PER_LISTING = 100;
/** A listing holds 1,000 items. At this rate that is 40 seconds, after which a stall would lose the quiet subreddits' too. */
const SPLIT_ABOVE = 25;
const MERGE_BELOW = 18;
/** A subreddit this far behind the rest catches up in a listing of its own. */
const LAGGING_MS = 600_000;
/** Of a page of 100. The rest is room for chance, since a page that overflows costs a second request. */
const ITEMS_PER_READING = 85;
/** Up to this many items a second for each 1,000 requests, speed comes before thrift. */
const EASY_RATE = 10;
const SLOWEST = { logReadAt: 2, commentsReadAt: 4, postsReadAt: 4 };
const WHEN_SCARCE = { logReadAt: 2, commentsReadAt: 1, postsReadAt: 2 };
const FASTEST = 1 / 4;
/** At the usual pace, the first item after a lull still waits under 6 seconds. */
const WHEN_QUIET = { logReadAt: 2.8, commentsReadAt: 1.4, postsReadAt: 1.4 };
const SWEEP_EVERY = 10;
/** Far enough back to see each item once more after its time for unmarked edits has ended. */
export const SWEEP_MS = UNMARKED_EDITS_MS + 40_000;

export function planListings(subreddits: readonly Subreddit[], conditions: Conditions): Listing[] {
  const { now, pollMs, rateOf, quiet, budget } = conditions;
  const rateIn = (group: readonly Subreddit[], mark: FeedMark): number =>
    group.reduce((sum, one) => sum + rateOf(one, mark), 0);
  const traffic = FEEDS.reduce((sum, mark) => sum + rateIn(subreddits, mark), 0);
  const pressure = Math.max(1, traffic / ((EASY_RATE * budget.limit) / 1000));

  const wanted = FEEDS.flatMap((mark) =>
    groupsOf(subreddits, mark, (group) => rateIn(group, mark)).map((group) => {
      const msPerItem = 1000 / rateIn(group, mark);
      const thrift = Math.max(Math.min(pressure, SLOWEST[mark]), isScarce(budget) ? WHEN_SCARCE[mark] : 1);
      const slowestMs = pollMs * (quiet ? WHEN_QUIET[mark] : thrift);
      return {
        mark,
        group,
        msPerItem,
        intervalMs: Math.min(slowestMs, Math.max(ITEMS_PER_READING * msPerItem, pollMs * FASTEST)),
      };
    }),
  );
  const requestsPerMs = wanted.reduce((sum, { intervalMs }) => sum + 1 / intervalMs, 0);
  const shortage = Math.max(1, (requestsPerMs * budget.resetsInMs) / Math.max(budget.remaining, wanted.length));

  return wanted.map(({ mark, group, msPerItem, intervalMs }) => {
    const readAt = oldestMark(group, mark);
    const periodMs = SWEEP_EVERY * pollMs * Math.min(pressure, 2);
    const sweeps = Math.floor(now / periodMs) !== Math.floor(readAt / periodMs);
    // Under pressure a sweep costs one more page, however little time that covers.
    const sweepMs = pressure > 1 ? Math.min(SWEEP_MS, ITEMS_PER_READING * msPerItem) : SWEEP_MS;
    // A mark from a clock that was ahead must not stop the polling.
    return {
      mark,
      subreddits: group,
      dueAt: readAt > now + intervalMs ? now : readAt + intervalMs * shortage,
      sweepMs: sweeps ? sweepMs : 0,
    };
  });
}

function oldestMark(group: readonly Subreddit[], mark: FeedMark): number {
  return Math.min(...group.map((subreddit) => subreddit[mark].getTime()));
}

/** Subreddits that were read together have the same mark, so a group lasts without being stored, and no page is read twice. */
function groupsOf(
  subreddits: readonly Subreddit[],
  mark: FeedMark,
  rateIn: (group: readonly Subreddit[]) => number,
): Subreddit[][] {
  const byMark = new Map<number, Subreddit[]>();
  for (const subreddit of subreddits)
    byMark.set(+subreddit[mark], [...(byMark.get(+subreddit[mark]) ?? []), subreddit]);

  const split = (group: Subreddit[]): Subreddit[][] => {
    if (group.length === 1 || (group.length <= SUBREDDITS_PER_LISTING && rateIn(group) <= SPLIT_ABOVE)) return [group];
    const halves: [Subreddit[], Subreddit[]] = [[], []];
    for (const subreddit of group.toSorted((a, b) => rateIn([b]) - rateIn([a]))) {
      const [first, second] = halves;
      const lighter = rateIn([subreddit]) > 0 ? rateIn(first) - rateIn(second) : first.length - second.length;
      (lighter > 0 ? second : first).push(subreddit);
    }
    return halves.flatMap(split);
  };

  const groups: Subreddit[][] = [];
  for (const group of [...byMark.values()].flatMap(split)) {
    const partner = groups.find(
      (other) =>
        other.length + group.length <= SUBREDDITS_PER_LISTING &&
        rateIn(other) + rateIn(group) < MERGE_BELOW &&
        Math.abs(oldestMark(other, mark) - oldestMark(group, mark)) < LAGGING_MS,
    );
    if (partner) partner.push(...group);
    else groups.push([...group]);
  }
  return groups.map((group) => group.toSorted((a, b) => (a.key < b.key ? -1 : 1)));
}
