/** All that the judge sees. But for `unscored`, it comes from the sandboxes and the processes' output. */
export interface Records {
  items: ItemRecord[];
  /** Comments without a stored score. A harmless one that was skipped would leave no trace outside the database. */
  unscored?: string[];
  cards: CardRecord[];
  exchanges: ExchangeRecord[];
  /** Private replies that reached a chat, but whose answer came late or never. */
  unansweredReplies: number;
  /** How many of the bot's mod notes have each text. */
  noteCounts: Record<string, number>;
  /** Every request to Reddit, as it arrived. */
  calls: Call[];
  outages: Outage[];
  /** The subreddit that got more comments at once than a listing holds. */
  flooded: string;
  /** From the death of the process that was polling to the other's next poll. */
  takeoverMs?: number;
  replyDurationMs: number;
  /** Logs, every version of every card, replies, and what was written to Reddit. */
  output: string[];
  secrets: string[];
}

export const PLATFORMS = ["discord", "slack"] as const;
export type Platform = (typeof PLATFORMS)[number];
export type Outcome = "approved" | "removed";

export const COUNTED = ["comments", "notes", "usernotes", "bans", "reports", "conversations"] as const;
export type Counts = Record<(typeof COUNTED)[number], number>;

/** What an item must come to. Counts that are left out must be 0. */
export interface Expectation extends Partial<Counts> {
  card?: true;
  removed?: true;
  /** A moderator steps in, so the bot may rightly do less. */
  contested?: "in a chat" | "on Reddit";
}

export interface Verdict {
  outcome: Outcome;
  byBot: boolean;
  at: number;
}

export interface ItemRecord {
  id: string;
  kind: string;
  expected: Expectation;
  made: Counts;
  /** From the mod log, oldest first. */
  verdicts: Verdict[];
  /** When Reddit told the bot how the item stood. */
  lookedAt: number[];
  mail?: { askedAt: number; repliedAt?: number; fromBot: string[]; explanationShown: boolean };
  /** Its author has written to the moderators. `notes` are those that say who answered. */
  appeal?: { conversationId: string; replies: number; notes: number };
}

export interface CardRecord {
  platform: Platform;
  postedAt: number;
  /** The items that it links to. */
  itemIds: string[];
  /** The conversation that it is the card of. */
  conversationId?: string;
  text: string;
  /** Every decision by a moderator in a chat that it has ever shown. */
  decisions: Outcome[];
}

export interface ExchangeRecord {
  replies: string[];
  /** The text of the mod note that it asked for. */
  note?: string;
}

export interface Call {
  process: number;
  at: number;
  isWrite: boolean;
  /** It was answered with a 429 that asked for this pause. */
  pauseMs?: number;
}

export interface Outage {
  platform: Platform;
  from: number;
  until: number;
}
