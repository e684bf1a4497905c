import type { BudgetStatus, Priority } from "./reddit.ts";
import { RedditError } from "./reddit-error.ts";

const WINDOW_MS = 600_000;
const USUAL_LIMIT = 1000;

/**
 * The share of the limit that each priority must leave to those above it. `always` is held back to the end of the
 * window; `paced` melts away as the window runs out, so polling can go on evenly and little is left unused.
 */
const HELD_BACK: Record<Priority, { always: number; paced: number }> = {
  interactive: { always: 0, paced: 0 },
  action: { always: 0.01, paced: 0 },
  intake: { always: 0.02, paced: 0.03 },
  history: { always: 0.03, paced: 0.55 },
  "routine-history": { always: 0.04, paced: 0.65 },
  backfill: { always: 0.05, paced: 0.7 },
};

/** The one request budget. It never queues: a caller that is refused is a job, and comes back later. */
export class Budget {
  readonly #now: () => number;
  #limit = USUAL_LIMIT;
  #remaining = USUAL_LIMIT;
  #resetsAt = 0;
  #pausedUntil = 0;
  #underWay = 0;

  constructor(now: () => number = Date.now) {
    this.#now = now;
  }

  status(): BudgetStatus {
    const now = this.#now();
    if (now >= this.#resetsAt) {
      this.#remaining = this.#limit;
      this.#resetsAt = now + WINDOW_MS;
    }
    return { remaining: this.#remaining, limit: this.#limit, resetsInMs: this.#resetsAt - now };
  }

  /** Runs one request, or throws `throttled` with the time to wait. */
  async spend<T>(priority: Priority, request: () => Promise<T>): Promise<T> {
    const waitMs = this.#waitMs(priority);
    if (waitMs > 0) {
      throw new RedditError(
        "throttled",
        `Reddit's request limit allows no more for ${Math.ceil(waitMs / 1000)} s`,
        waitMs,
      );
    }
    this.#remaining--;
    this.#underWay++;
    try {
      return await request();
    } finally {
      this.#underWay--;
    }
  }

  /** Takes Reddit's own count, from within a request. It also covers what other processes have spent. */
  observe(reported: { used: number; remaining: number; resetsInMs: number }): void {
    const othersUnderWay = Math.max(0, this.#underWay - 1);
    const resetsAt = this.#now() + reported.resetsInMs;
    const limit = reported.used + reported.remaining;
    // Answers overtake each other, so within one window the lower count is the newer one.
    const sameWindow = limit === this.#limit && Math.abs(resetsAt - this.#resetsAt) < 2000;
    const remaining = Math.max(0, reported.remaining - othersUnderWay);
    this.#remaining = sameWindow ? Math.min(this.#remaining, reported.remaining) : remaining;
    this.#limit = limit;
    this.#resetsAt = resetsAt;
  }

  /** After a 429, nobody asks for a while. */
  pause(durationMs: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, this.#now() + durationMs);
  }

  #waitMs(priority: Priority): number {
    const paused = this.#pausedUntil - this.#now();
    if (paused > 0) return paused;
    const { remaining, limit, resetsInMs } = this.status();
    const { always, paced } = HELD_BACK[priority];
    const spare = remaining - 1 - always * limit;
    if (spare < 0) return resetsInMs;
    const windowLeftThatSpareCovers = paced === 0 ? Number.POSITIVE_INFINITY : (spare / (paced * limit)) * WINDOW_MS;
    return Math.ceil(Math.max(0, resetsInMs - windowLeftThatSpareCovers));
  }
}
