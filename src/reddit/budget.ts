import { isDeepStrictEqual } from "node:util";
import type { BudgetStatus, Priority } from "./reddit.ts";
import { RedditError } from "./reddit-error.ts";

const WINDOW_MS = 600_000;
const USUAL_LIMIT = 1000;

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

/** The share of the limit for which rules rank with `history`. `paced` comes free as the window runs. */
const RULES_SHARE = { atOnce: 0.05, paced: 0.2 };

/** No honest turn is further off than this, so a later one comes from a clock that was ahead. */
const FURTHEST_TURN_MS = 5000;

const SCARCE_BELOW = 0.05;
/** How far into the backfill's reserve the rules may go, and how far it is gone before requests count as running out. */
const BEYOND_BACKFILL = { rules: 0.02, runningOut: 0.01 };

/** Reddit rounds the time to its next window to a second, and an answer takes a while to arrive. */
const RESET_JITTER_MS = 2000;
const SLOWEST_ANSWER_MS = 30_000;

export interface BudgetState {
  limit: number;
  remaining: number;
  resetsAt: number;
  pausedUntil: number;
  /** How much of their share rules have used in this window. */
  spentByRules?: number;
  /** What backfills have taken in this window, in advance of their turn. */
  spentByBackfill?: number;
  /** What the upper ranks have taken in this window, and what they took in the last. */
  spentAbove?: number;
  lastSpentAbove?: number;
  /** Endpoints that have run into a limit of their own, and until when they wait. */
  pausedEndpoints?: Record<string, number>;
  /** On a route that limits requests by the second: when the next one may go. */
  nextTurnAt?: number;
}

/** Where several processes keep one state. */
export interface Ledger {
  read(): Promise<BudgetState | undefined>;
  /** Stores `next`, unless the ledger holds something other than `expected`. */
  swap(expected: BudgetState, next: BudgetState): Promise<boolean>;
}

/** The one request budget. It never queues: a caller that is refused is a job, and comes back later. */
export class Budget {
  readonly #now: () => number;
  #state: BudgetState = { limit: USUAL_LIMIT, remaining: USUAL_LIMIT, resetsAt: 0, pausedUntil: 0 };
  #underWay = 0;
  #ownLimit: number | undefined;
  #ledger: Ledger | undefined;
  #changes: Promise<void> = Promise.resolve();

  constructor(now: () => number = Date.now) {
    this.#now = now;
  }

  /** From now on, every request is entered in the ledger before it is sent. */
  async share(ledger: Ledger): Promise<void> {
    const { limit, remaining, resetsAt, pausedUntil } = this.#state;
    this.#ledger = ledger;
    await this.refresh();
    const resetsInMs = resetsAt - this.#now();
    if (this.#ownLimit) this.setOwnLimit(this.#ownLimit);
    else if (resetsInMs > 0) this.observe({ used: limit - remaining, remaining, resetsInMs });
    if (pausedUntil > this.#now()) this.pause(pausedUntil - this.#now());
    await this.#changes;
  }

  /** Only `status` needs this: spending always meets the ledger's present state. */
  refresh(): Promise<void> {
    return this.#inTurn(async () => {
      this.#state = (await this.#ledger?.read().catch(() => undefined)) ?? this.#state;
    });
  }

  status(): BudgetStatus {
    const now = this.#now();
    const { remaining, limit, resetsAt, lastSpentAbove } = renewed(this.#state, now);
    return { remaining, limit, resetsInMs: resetsAt - now, lastSpentAbove };
  }

  /** Runs one request, or throws `throttled` with the time to wait. */
  async spend<T>(priority: Priority, request: () => Promise<T>, endpoint = ""): Promise<T> {
    let waitMs = 0;
    await this.#change((stored) => {
      const now = this.#now();
      const state = renewed(stored, now);
      const byRankMs = waitFor(priority, state, now);
      const turnMs = priority === "rules" ? Math.min(byRankMs, waitForRulesShare(state, now)) : byRankMs;
      waitMs = Math.max(turnMs, (state.pausedEndpoints?.[endpoint] ?? 0) - now);
      if (waitMs > 0) return stored;
      const fromShare = byRankMs > 0 && { spentByRules: (state.spentByRules ?? 0) + 1 };
      const byBackfill = priority === "backfill" && { spentByBackfill: (state.spentByBackfill ?? 0) + 1 };
      const above = UPPER_RANKS.includes(priority) && { spentAbove: (state.spentAbove ?? 0) + 1 };
      return { ...state, ...fromShare, ...byBackfill, ...above, remaining: state.remaining - 1 };
    });
    if (waitMs > 0) {
      throw new RedditError(
        "throttled",
        `Reddit's request limit allows no more for ${Math.ceil(waitMs / 1000)} s`,
        waitMs,
      );
    }
    this.#underWay++;
    try {
      return await request();
    } finally {
      this.#underWay--;
      // Whichever process takes the job next must know what this answer said.
      await this.#changes;
    }
  }

  /** Takes Reddit's own count, from within a request. It also covers what other programs have spent. */
  observe(reported: { used: number; remaining: number; resetsInMs: number }): void {
    const othersUnderWay = Math.max(0, this.#underWay - 1);
    const now = this.#now();
    const resetsAt = now + reported.resetsInMs;
    const limit = reported.used + reported.remaining;
    void this.#change((state) => {
      const laterMs = resetsAt - state.resetsAt;
      const tolerance = state.resetsAt - now > RESET_JITTER_MS ? SLOWEST_ANSWER_MS : RESET_JITTER_MS;
      if (limit !== state.limit || laterMs <= -RESET_JITTER_MS || laterMs >= tolerance) {
        const remaining = Math.max(0, reported.remaining - othersUnderWay);
        const spentByRules = Math.min(state.spentByRules ?? 0, reported.used);
        const spentByBackfill = Math.min(state.spentByBackfill ?? 0, reported.used);
        const carried = laterMs >= tolerance && carriedOver(state);
        return { ...state, ...carried, limit, resetsAt, remaining, spentByRules, spentByBackfill };
      }
      // Answers overtake each other, so within one window the lower count is the newer one.
      const remaining = Math.min(state.remaining, reported.remaining);
      return { ...state, remaining, resetsAt: Math.max(state.resetsAt, resetsAt) };
    });
  }

  /** For a route on which Reddit reports no limit. */
  setOwnLimit(limit: number): void {
    this.#ownLimit = limit;
    void this.#change((state) => (state.limit === limit ? state : { ...state, limit, remaining: limit }));
  }

  /** Books the next free moment, no sooner than `afterMs`, and keeps `gapMs` clear behind it. Returns the wait. */
  async takeTurn(gapMs: number, afterMs = 0): Promise<number> {
    let turnAt = 0;
    await this.#change((state) => {
      const now = this.#now();
      turnAt = Math.max(now + afterMs, Math.min(state.nextTurnAt ?? 0, now + FURTHEST_TURN_MS));
      return { ...state, nextTurnAt: turnAt + gapMs };
    });
    return Math.max(0, turnAt - this.#now());
  }

  /** After a 429, nobody asks for a while. */
  pause(durationMs: number): void {
    const until = this.#now() + durationMs;
    void this.#change((state) => ({ ...state, pausedUntil: Math.max(state.pausedUntil, until) }));
  }

  /** After a 429 that is about one endpoint, the others go on. */
  pauseEndpoint(endpoint: string, durationMs: number): void {
    const now = this.#now();
    void this.#change((state) => {
      const running = Object.entries(state.pausedEndpoints ?? {}).filter(([, until]) => until > now);
      const until = Math.max(state.pausedEndpoints?.[endpoint] ?? 0, now + durationMs);
      return { ...state, pausedEndpoints: { ...Object.fromEntries(running), [endpoint]: until } };
    });
  }

  /** `change` runs again on the newer state if another process got in first. Without the ledger, we go on alone. */
  #change(change: (state: BudgetState) => BudgetState): Promise<void> {
    const ledger = this.#ledger;
    if (!ledger) {
      this.#state = change(this.#state);
      return this.#changes;
    }
    return this.#inTurn(async () => {
      for (;;) {
        const next = change(this.#state);
        if (isDeepStrictEqual(next, this.#state)) return;
        const stored = await ledger.swap(this.#state, next).catch(() => true);
        const newer = stored ? undefined : await ledger.read().catch(() => undefined);
        this.#state = newer ?? next;
        if (!newer) return;
      }
    });
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    this.#changes = this.#changes.then(work);
    return this.#changes;
  }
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

/** The ranks above the backfill use more than was held for them, so the window's requests may not last for the poll. */
export function isRunningOut({ remaining, limit, resetsInMs, lastSpentAbove = 0 }: BudgetStatus): boolean {
  const { always, paced } = RESERVED.backfill;
  const needed = (Math.max(paced * limit, lastSpentAbove) * resetsInMs) / WINDOW_MS;
  return remaining < needed + (always - BEYOND_BACKFILL.runningOut) * limit;
}

function reserveFor(priority: Priority, { limit, lastSpentAbove = 0 }: BudgetState | BudgetStatus): Reserve {
  const { always, paced } = RESERVED[priority];
  if (UPPER_RANKS.includes(priority)) return { always, paced };
  return { always, paced: Math.max(paced, lastSpentAbove / limit + ROOM_TO_GROW) };
}

function renewed(state: BudgetState, now: number): BudgetState {
  if (now < state.resetsAt) return state;
  const fresh = { remaining: state.limit, resetsAt: now + WINDOW_MS, spentByRules: 0, spentByBackfill: 0 };
  return { ...state, ...fresh, ...carriedOver(state) };
}

function carriedOver({ spentAbove = 0 }: BudgetState): Partial<BudgetState> {
  return { spentAbove: 0, lastSpentAbove: spentAbove };
}

function waitFor(priority: Priority, state: BudgetState, now: number): number {
  const { remaining, limit, resetsAt, pausedUntil } = state;
  if (pausedUntil > now) return pausedUntil - now;
  const resetsInMs = resetsAt - now;
  const { always, paced } = reserveFor(priority, state);
  const spare = remaining - 1 - always * limit;
  if (spare < 0) return resetsInMs;
  const windowLeftThatSpareCovers = paced === 0 ? Number.POSITIVE_INFINITY : (spare / (paced * limit)) * WINDOW_MS;
  return Math.ceil(Math.max(0, resetsInMs - windowLeftThatSpareCovers));
}

function waitForRulesShare(state: BudgetState, now: number): number {
  const { limit, remaining, resetsAt, spentByRules = 0, spentByBackfill = 0 } = state;
  const partOfWindow = ((spentByRules + 1) / limit - RULES_SHARE.atOnce) / RULES_SHARE.paced;
  const freeAt = resetsAt - (1 - Math.min(1, partOfWindow)) * WINDOW_MS;
  // A new subreddit's backfill must not stop the rules of the others.
  const rankMs = waitFor("history", { ...state, remaining: remaining + spentByBackfill }, now);
  const floorMs = Math.max(
    waitFor("backfill", { ...state, remaining: remaining + BEYOND_BACKFILL.rules * limit }, now),
    waitFor("suspect-history", state, now),
  );
  return Math.max(rankMs, floorMs, partOfWindow > 0 ? Math.ceil(freeAt - now) : 0);
}
