import { isDeepStrictEqual } from "node:util";
import type { BudgetStatus, Priority } from "./reddit.ts";
import { RedditError } from "./reddit-error.ts";
import { msUntilTurn, type Spending, spent, WINDOW_MS } from "./reserves.ts";

const USUAL_LIMIT = 1000;

/** No honest turn is further off than this, so a later one comes from a clock that was ahead. */
const FURTHEST_TURN_MS = 5000;

/** Reddit rounds the time to its next window to a second, and an answer takes a while to arrive. */
const RESET_JITTER_MS = 2000;
const SLOWEST_ANSWER_MS = 30_000;

export interface BudgetState extends Spending {
  limit: number;
  remaining: number;
  resetsAt: number;
  pausedUntil: number;
  /** When the last window's count was put aside. */
  carriedAt?: number;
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
    const { remaining, limit, resetsAt, spentAbove, lastSpentAbove } = renewed(this.#state, now);
    return { remaining, limit, resetsInMs: resetsAt - now, spentAbove, lastSpentAbove };
  }

  /** Runs one request, or throws `throttled` with the time to wait. */
  async spend<T>(priority: Priority, request: () => Promise<T>, endpoint = ""): Promise<T> {
    let waitMs = 0;
    await this.#change((stored) => {
      const now = this.#now();
      const state = renewed(stored, now);
      const window = { ...state, resetsInMs: state.resetsAt - now };
      const pausedMs = state.pausedUntil - now;
      waitMs = Math.max(
        pausedMs > 0 ? pausedMs : msUntilTurn(priority, window),
        (state.pausedEndpoints?.[endpoint] ?? 0) - now,
      );
      return waitMs > 0 ? stored : { ...state, ...spent(priority, window), remaining: state.remaining - 1 };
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
        const carried = laterMs >= tolerance && carriedOver(state, now);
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

function renewed(state: BudgetState, now: number): BudgetState {
  if (now < state.resetsAt) return state;
  const fresh = { remaining: state.limit, resetsAt: now + WINDOW_MS, spentByRules: 0, spentByBackfill: 0 };
  return { ...state, ...fresh, ...carriedOver(state, now) };
}

function carriedOver({ spentAbove = 0, carriedAt }: BudgetState, now: number): Partial<BudgetState> {
  // A late answer from the old window makes the new one begin a second time.
  if (carriedAt !== undefined && Math.abs(now - carriedAt) < SLOWEST_ANSWER_MS) return {};
  return { spentAbove: 0, lastSpentAbove: spentAbove, carriedAt: now };
}
