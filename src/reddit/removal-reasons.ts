import type { Priority } from "./reddit.ts";

export interface RemovalReason {
  id: string;
  title: string;
  message: string;
}

/** A longer note is cut. */
export const REMOVAL_NOTE_LENGTH = 100;

export interface RemovalReasons {
  /** In the subreddit's order. */
  list(subreddit: string, priority: Priority): Promise<RemovalReason[]>;
  /** For an item that is already removed. Only moderators see it: the author is told nothing. */
  attach(reason: { itemId: string; reasonId?: string; note?: string }, priority: Priority): Promise<void>;
}
