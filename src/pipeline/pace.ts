export interface Pace {
  /** From the start of one poll to the next, while the request budget allows it. */
  pollMs: number;
  /** How long Reddit must have been failing before the channel is told. */
  outageNoticeMs: number;
  /** How often a subreddit that locked the bot out is tried again. */
  lostRetryMs: number;
  /** Between two requests to the connector, if not as Reddit's limit has it. */
  requestGapMs?: number;
}

/** Three listings every four seconds take 450 of the 1,000 requests in a window. */
export const USUAL_PACE: Pace = { pollMs: 4000, outageNoticeMs: 60_000, lostRetryMs: 60_000 };

/** How long a write that got no answer may take to land and to show: a minute at the usual pace. */
export function listingLagOf({ pollMs }: Pace): number {
  return 15 * pollMs;
}

/** Whether the poll has got through to a subreddit lately. */
export function isPolled({ commentsReadAt }: { commentsReadAt: Date }, { pollMs }: Pace): boolean {
  return Date.now() - +commentsReadAt < 5 * pollMs;
}
