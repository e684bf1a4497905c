/**
 * Only after `unavailable` may a write have happened all the same.
 * `throttled` covers our own budget as well as Reddit's refusals.
 */
type RedditFailure = "credentials" | "forbidden" | "not-found" | "rejected" | "throttled" | "unavailable";

/** Its message is fit for a card: it holds no token and no request. */
export class RedditError extends Error {
  readonly failure: RedditFailure;
  readonly retryAfterMs: number;
  /** Reddit's own name for the cause, such as `EDIT_CONFLICT`, where it gives one. */
  code: string | undefined;
  /** The HTTP status, if that told of the failure. */
  status: number | undefined;

  constructor(failure: RedditFailure, message: string, retryAfterMs = 0) {
    super(message);
    this.failure = failure;
    this.retryAfterMs = retryAfterMs;
  }

  /** Reddit is down or limiting requests, so neither the request nor the login is at fault. */
  get outage(): boolean {
    return this.failure === "throttled" || this.failure === "unavailable";
  }

  /** A retry may work. Reddit can refuse a token that it has just given out, and a changed password is soon mended. */
  get transient(): boolean {
    return this.outage || this.failure === "credentials";
  }
}

/** Reddit keeps the bot out of something, or denies that it exists. */
export function isRefusal(error: unknown): error is RedditError {
  return error instanceof RedditError && (error.failure === "forbidden" || error.failure === "not-found");
}

export const DEFAULT_THROTTLE_MS = 30_000;
const UNIT_MS: Record<string, number> = { millisecond: 1, second: 1000, minute: 60_000 };

/** The wait is only in the text, rounded down. */
export function writeThrottle(text: string): RedditError {
  const [, amount, unit = ""] = /(\d+) (millisecond|second|minute)/.exec(text) ?? [];
  const waitMs = (Number(amount) + 1) * (UNIT_MS[unit] ?? Number.NaN) || DEFAULT_THROTTLE_MS;
  return new RedditError("throttled", `Reddit asks the bot to slow down (${text})`, waitMs);
}

/** The `code` of a refusal for which the bot's permissions are not to blame. Its message has the remedy. */
export const NOT_SERVED = "NOT_SERVED";

/** Worth trying again for a write that is due: an app that is out of date in a subreddit is soon updated there. */
export function mayPass(error: RedditError): boolean {
  return error.transient || error.code === NOT_SERVED;
}

/** The `code` for a list of people that cannot be read, because Reddit does not show one of them. */
export const ACCOUNT_WITHHELD = "ACCOUNT_WITHHELD";
