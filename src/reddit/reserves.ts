import type { BudgetStatus, Priority } from "./reddit.ts";

export const WINDOW_MS = 600_000;

interface Reserve {
  always: number;
  paced: number;
}

/**
 * The share of the limit that each priority must leave to those above it. `always` is held back to the end of the
 * window; `paced` melts away as the window runs out, so polling can go on evenly and little is left unused.
 */
const RESERVED: Record<Priority, Reserve> = {
  interactive: { always: 0, paced: 0 },
  action: { always: 0.01, paced: 0 },
  intake: { always: 0.02, paced: 0.03 },
  "suspect-history": { always: 0.025, paced: 0.67 },
  backfill: { always: 0.027, paced: 0.715 },
  // These could use any number at once. So they get little in advance, and then what those above have left unused.
  "young-history": { always: 0.028, paced: 0.86 },
  history: { always: 0.03, paced: 0.9 },
  "routine-history": { always: 0.035, paced: 0.91 },
  // Beyond their share, rules get only what all others have left unused.
  rules: { always: 0.12, paced: 0.88 },
};

/** All others must leave these at least what they took in the last window, and some room to grow. */
const UPPER_RANKS: readonly Priority[] = ["interactive", "action", "intake"];
const ROOM_TO_GROW = 0.02;
/** The poll spreads over all that it is left, so without a ceiling its reserve would grow until nothing else ran. */
const MOST_FOR_UPPER_RANKS = 0.85;

/** The share of the limit for which rules rank with `history`. `paced` comes free as the window runs. */
const RULES_SHARE = { atOnce: 0.05, paced: 0.2 };

const SCARCE_BELOW = 0.05;
/** The upper ranks are safe while their pace would leave this share at the end of the window. */
const SAFE_MARGIN = 0.05;
/** How far into the backfill's reserve the rules may go, and how far it is gone before requests count as running out. */
const BEYOND_BACKFILL = { rules: 0.02, runningOut: 0.01 };

/** Who has taken the window's requests. */
export interface Spending extends Pick<BudgetStatus, "spentAbove" | "lastSpentAbove"> {
  /** How much of their share rules have used. */
  spentByRules?: number;
  /** What backfills have taken, in advance of their turn. */
  spentByBackfill?: number;
}

type Window = BudgetStatus & Spending;

/** 0 if a request of this priority may go now. */
export function msUntilTurn(priority: Priority, window: Window): number {
  const byRankMs = waitFor(priority, window);
  return priority === "rules" ? Math.min(byRankMs, waitForRulesShare(window)) : byRankMs;
}

/** The count that one more request of this priority raises. */
export function spent(priority: Priority, window: Window): Spending {
  const { spentAbove = 0, spentByBackfill = 0, spentByRules = 0 } = window;
  if (UPPER_RANKS.includes(priority)) return { spentAbove: spentAbove + 1 };
  if (priority === "backfill") return { spentByBackfill: spentByBackfill + 1 };
  return priority === "rules" && waitFor(priority, window) > 0 ? { spentByRules: spentByRules + 1 } : {};
}

/** The requests that a priority may make right now. */
export function spareFor(priority: Priority, budget: BudgetStatus): number {
  const { remaining, limit, resetsInMs } = budget;
  const { always, paced } = reserveFor(priority, budget);
  return Math.max(0, Math.floor(remaining - limit * (always + (paced * resetsInMs) / WINDOW_MS)));
}

/** Few requests are left for author histories, so work that can wait a few seconds should skip its turn. */
export function isScarce(budget: BudgetStatus): boolean {
  return spareFor("routine-history", budget) < SCARCE_BELOW * budget.limit;
}

/** The reserve is being eaten into, and at the upper ranks' pace the window's requests may not last for the poll. */
export function isRunningOut(budget: BudgetStatus): boolean {
  const { remaining, limit, resetsInMs, spentAbove = 0 } = budget;
  const { always, paced } = RESERVED.backfill;
  const partLeft = resetsInMs / WINDOW_MS;
  const lastPace = lastPaceOf(budget);
  const reserve = Math.max(paced, lastPace) * partLeft + always - BEYOND_BACKFILL.runningOut;
  const pace = Math.max(lastPace, spentAbove > 0 ? spentAbove / limit / Math.max(0, 1 - partLeft) : 0);
  return remaining / limit < Math.min(reserve, pace * partLeft + SAFE_MARGIN);
}

/** The share of the last window that the upper ranks took. */
function lastPaceOf({ limit, lastSpentAbove = 0 }: BudgetStatus): number {
  return Math.min(lastSpentAbove / limit, MOST_FOR_UPPER_RANKS);
}

function reserveFor(priority: Priority, budget: BudgetStatus): Reserve {
  const { always, paced } = RESERVED[priority];
  if (UPPER_RANKS.includes(priority)) return { always, paced };
  // However much the upper ranks take, suspects keep their lead over the rest.
  const lead = priority === "suspect-history" ? 0 : RESERVED.backfill.paced - RESERVED["suspect-history"].paced;
  return { always, paced: Math.max(paced, lastPaceOf(budget) + ROOM_TO_GROW + lead) };
}

function waitFor(priority: Priority, budget: BudgetStatus): number {
  const { remaining, limit, resetsInMs } = budget;
  const { always, paced } = reserveFor(priority, budget);
  const spare = remaining - 1 - always * limit;
  if (spare < 0) return resetsInMs;
  const windowLeftThatSpareCovers = paced === 0 ? Number.POSITIVE_INFINITY : (spare / (paced * limit)) * WINDOW_MS;
  return Math.ceil(Math.max(0, resetsInMs - windowLeftThatSpareCovers));
}

function waitForRulesShare(window: Window): number {
  const { limit, remaining, resetsInMs, spentByRules = 0, spentByBackfill = 0 } = window;
  const partOfWindow = ((spentByRules + 1) / limit - RULES_SHARE.atOnce) / RULES_SHARE.paced;
  const freeInMs = resetsInMs - (1 - Math.min(1, partOfWindow)) * WINDOW_MS;
  // A new subreddit's backfill must not stop the rules of the others.
  const rankMs = waitFor("history", { ...window, remaining: remaining + spentByBackfill });
  const floorMs = Math.max(
    waitFor("backfill", { ...window, remaining: remaining + BEYOND_BACKFILL.rules * limit }),
    waitFor("suspect-history", window),
  );
  return Math.max(rankMs, floorMs, partOfWindow > 0 ? Math.ceil(freeInMs) : 0);
}
