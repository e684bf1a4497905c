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
  /** Only moderators see it. On an item that is not removed, Reddit does nothing and reports no error. */
  attach(reason: { itemId: string; reasonId?: string; note?: string }, priority: Priority): Promise<void>;
}
