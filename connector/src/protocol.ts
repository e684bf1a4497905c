// What Modroom and its connector say to each other. Both sides are built from this file, so it imports nothing.

/** Goes up whenever an operation is added, or changes what it takes or gives. */
export const PROTOCOL = 1;

export const ENDPOINT = "/external/modroom";

export const CALLS_PER_REQUEST = 12;

export interface Call {
  operation: string;
  input: unknown;
  /** Every write has one. A write whose id has been seen is answered as it was then, and not done again. */
  writeId?: string;
}

export interface Request {
  protocol: number;
  calls: Call[];
}

/** Why the connector itself did not do a call. */
export const REFUSALS = ["invalid", "absent", "elsewhere", "not-own", "closed", "under-way", "too-large"] as const;
export type Refusal = (typeof REFUSALS)[number];

/** `error` is the message of what the SDK threw. Modroom reads it, so that a new wording needs no new connector. */
export type Result = { value: unknown } | { refusal: Refusal; detail: string } | { error: string };

/** Without `results`, the request was in another version. */
export interface Answer {
  protocol: number;
  results?: Result[];
}
