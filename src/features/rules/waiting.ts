import { MINUTE } from "../../input/durations.ts";
import type { Services } from "../../pipeline/feature.ts";
import { RedditError } from "../../reddit/reddit-error.ts";

/** Longer than one window of Reddit's request limit. After it, what Reddit has not answered is unavailable. */
const TIMEOUT_MS = 15 * MINUTE;

export function canStillWait(dueAt: number): boolean {
  return Date.now() - dueAt < TIMEOUT_MS;
}

/** Whether this is a failure of Reddit's that the item is not to wait out. */
export function isFinal(error: unknown, canWait: boolean): error is RedditError {
  return error instanceof RedditError && !(error.transient && canWait);
}

/** When an item may come back, if Reddit is short of requests or failing. Any other error is thrown on. */
export function delayAfter(error: unknown, dueAt: number, { pace }: Services): number {
  if (!(error instanceof RedditError && error.transient)) throw error;
  return error.retryAfterMs + Math.min(Math.max((Date.now() - dueAt) / 2, pace.pollMs), 15 * pace.pollMs);
}
