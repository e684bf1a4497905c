import type { Refusal, Result } from "../../../connector/src/protocol.ts";
import { ACCOUNT_WITHHELD, RedditError, writeThrottle } from "../reddit-error.ts";

const REFUSED: Record<Refusal, [failure: RedditError["failure"], code?: string]> = {
  invalid: ["rejected"],
  absent: ["not-found"],
  elsewhere: ["not-found"],
  "not-own": ["rejected", "NOT_AUTHOR"],
  closed: ["rejected"],
  "under-way": ["unavailable"],
  "too-large": ["unavailable"],
};

/** The SDK passes on Reddit's answer as text, such as `2 UNKNOWN: grpc invocation failed with status 2; 403 Forbidden`. */
const STATUS = /\b([45]\d\d) [A-Z][a-z]+/;
const RATE_LIMIT = /RATELIMIT|RESOURCE_EXHAUSTED/i;
/** Reddit's name for what it has against a form, such as `USER_DOESNT_EXIST`. gRPC's own names come before a colon. */
const CODE = /\b[A-Z]+(?:_[A-Z]+)+\b(?!:)/;

/** A call's value, or its failure thrown. Of the SDK's message, only a status, a code or a wait goes any further. */
export function unwrap(result: Result): unknown {
  if ("error" in result) throw sdkFailure(result.error);
  if (!("refusal" in result)) return result.value;
  const [failure, code] = REFUSED[result.refusal];
  throw Object.assign(new RedditError(failure, result.detail.slice(0, 200)), { code });
}

function sdkFailure(message: string): RedditError {
  // The SDK looks up everyone on a list, and gives up on all of it if one is missing.
  if (message === "User data is missing from response") return accountWithheld();
  const [status, code] = [Number(STATUS.exec(message)?.[1]) || undefined, CODE.exec(message)?.[0]];
  const detail = [status, code].filter(Boolean).join(", ");
  const failure = (): RedditError => {
    if (status === 429 || RATE_LIMIT.test(message))
      return writeThrottle(/\d+ (?:millisecond|second|minute)s?/.exec(message)?.[0] ?? "it does not say for how long");
    if (status === 403) return new RedditError("forbidden", `Reddit refused (${detail})`);
    if (status === 404) return new RedditError("not-found", `Reddit did not find it (${detail})`);
    const isRejected = status ? status < 500 && status !== 401 && status !== 408 : code !== undefined;
    if (isRejected) return new RedditError("rejected", `Reddit rejected the request (${detail})`);
    // Whatever else went wrong, a write may have happened.
    return new RedditError("unavailable", `Reddit is having trouble (${detail || "it gave the connector no cause"})`);
  };
  const error = failure();
  return Object.assign(error, { status, code: code ?? (error.failure === "throttled" ? "RATELIMIT" : undefined) });
}

export function accountWithheld(): RedditError {
  const error = new RedditError("not-found", "Reddit withholds the account, which may be suspended or deleted");
  return Object.assign(error, { code: ACCOUNT_WITHHELD });
}
