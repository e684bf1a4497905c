import { setTimeout as sleep } from "node:timers/promises";
import { CALLS_PER_REQUEST, type Call, type Result } from "../../../connector/src/protocol.ts";
import type { Budget } from "../budget.ts";
import type { Priority } from "../reddit.ts";
import { RedditError } from "../reddit-error.ts";

/** `activity` is the reading of a subreddit's triggers, which sets how soon a comment gets its card. */
export type Urgency = Priority | "activity";

export interface Answered {
  subredditId: string;
  result: Result;
}

export interface Waiting {
  /** Absent if any installation can answer it. */
  subredditId?: string;
  urgency: Urgency;
  call: Call;
}

interface Pending extends Waiting {
  triesLeft: number;
  settle: PromiseWithResolvers<Answered>;
}

/** Reddit allows 5 requests a second. The rest is room for requests that are delayed on their way. */
export const REQUEST_GAP_MS = 220;

const RANKS: Record<Urgency, number> = {
  interactive: 0,
  action: 1,
  activity: 2,
  intake: 3,
  "suspect-history": 4,
  backfill: 4,
  "young-history": 5,
  history: 6,
  rules: 6,
  "routine-history": 7,
};

const TRIES = 3;
const LONGEST_WAIT_MS = 2000;

/**
 * The most urgent call, and those that can share its request. A write goes alone, and a click waits for no slow
 * reading. `working` are the installations that answered last time, the latest last.
 */
export function nextRequest<Each extends Waiting>(
  waiting: readonly Each[],
  working: readonly string[],
  home: string,
): { subredditId: string; calls: Each[] } | undefined {
  const [first, ...others] = waiting.toSorted((a, b) => RANKS[a.urgency] - RANKS[b.urgency]);
  if (!first) return undefined;
  const subredditId = first.subredditId ?? working.at(-1) ?? home;
  const isPressing = ({ urgency }: Each): boolean => RANKS[urgency] <= RANKS.action;
  const canShare = (other: Each): boolean =>
    !first.call.writeId &&
    !other.call.writeId &&
    isPressing(other) === isPressing(first) &&
    (other.subredditId ? other.subredditId === subredditId : !first.subredditId || working.includes(subredditId));
  return { subredditId, calls: [first, ...others.filter(canShare)].slice(0, CALLS_PER_REQUEST) };
}

/** Sends requests one turn apart, over all subreddits and all processes. */
export class RequestQueue {
  readonly #send: (subredditId: string, calls: Call[]) => Promise<Result[]>;
  readonly #budget: Budget;
  readonly #gapMs: number;
  readonly #home: string;
  readonly #waiting = new Set<Pending>();
  readonly #working = new Set<string>();
  readonly #down = new Set<string>();
  #running = false;

  constructor(
    send: (subredditId: string, calls: Call[]) => Promise<Result[]>,
    { budget, gapMs, home }: { budget: Budget; gapMs: number; home: string },
  ) {
    this.#send = send;
    this.#budget = budget;
    this.#gapMs = gapMs;
    this.#home = home;
  }

  add(waiting: Waiting): Promise<Answered> {
    const settle = Promise.withResolvers<Answered>();
    this.#enqueue({ ...waiting, triesLeft: TRIES, settle });
    return settle.promise;
  }

  isWorking(subredditId: string): boolean {
    return this.#working.has(subredditId);
  }

  /** One that has not been asked yet is neither working nor down. */
  isDown(subredditId: string): boolean {
    return this.#down.has(subredditId);
  }

  #enqueue(pending: Pending): void {
    this.#waiting.add(pending);
    if (!this.#running) void this.#run();
  }

  async #run(): Promise<void> {
    this.#running = true;
    let sentAt = 0;
    while (this.#waiting.size > 0) {
      // The choice is made only when the turn has come, so that a click which arrives meanwhile takes it.
      const turnMs = await this.#budget.takeTurn(this.#gapMs);
      // A request that left late must not have the next one on its heels.
      await sleep(Math.max(turnMs, sentAt + this.#gapMs - Date.now()));
      const request = nextRequest([...this.#waiting], [...this.#working], this.#home);
      if (!request) break;
      for (const pending of request.calls) this.#waiting.delete(pending);
      sentAt = Date.now();
      void this.#dispatch(request.subredditId, request.calls);
    }
    this.#running = false;
  }

  async #dispatch(subredditId: string, pendings: Pending[]): Promise<void> {
    try {
      const calls = pendings.map(({ call }) => call);
      const results = await this.#send(subredditId, calls);
      this.#working.delete(subredditId);
      this.#working.add(subredditId);
      this.#down.delete(subredditId);
      for (const [at, result] of results.entries()) pendings[at]?.settle.resolve({ subredditId, result });
    } catch (error) {
      const waitMs = error instanceof RedditError && error.failure === "throttled" ? error.retryAfterMs : 0;
      if (waitMs > 0) await this.#budget.takeTurn(0, Math.min(waitMs, LONGEST_WAIT_MS));
      else {
        this.#working.delete(subredditId);
        this.#down.add(subredditId);
      }
      for (const pending of pendings) {
        // The gateway did nothing with what it throttled, and another installation may serve what this one did not.
        const again = waitMs > 0 ? waitMs <= LONGEST_WAIT_MS : !pending.subredditId && this.#working.size > 0;
        if (again && pending.triesLeft > 1) this.#enqueue({ ...pending, triesLeft: pending.triesLeft - 1 });
        else pending.settle.reject(error);
      }
    }
  }
}
