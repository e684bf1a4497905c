import type { Item, ModLogEntry, Page, Priority, UnreadableEntry } from "./reddit.ts";

/** What has happened in one subreddit. Any of it can come again, and some of it never comes. */
export interface Activity {
  /** Newest first. What the subreddit's listings would show. */
  arrived: Item[];
  /** Edited, deleted, flaired or held back. */
  changed: Item[];
  /** The ids of deleted items that Reddit no longer shows. */
  vanished: string[];
  unreadable: UnreadableEntry[];
  /** The top of the mod log, if it was asked for or a moderator has acted, and could be read. */
  log?: Page<ModLogEntry>;
  /** Store it together with the items, and pass it next time. */
  cursor: string;
  more: boolean;
  /** What followed the cursor is lost: the record of it was wiped, or has moved on. */
  gap?: "wiped" | "passed";
}

/** For a route that cannot list comments, and is told of them instead. */
export interface ActivityFeed {
  /** The least time between two readings of every one of so many subreddits, which leaves requests for other work. */
  roundMs(subreddits: number): number;
  /** Whether this process's latest request to the subreddit's installation failed as a whole. */
  isDown(subreddit: string): boolean;
  /** Without a usable cursor, it begins at `since`. */
  read(subreddit: string, from: { cursor?: string; since: Date; withLog: boolean }): Promise<Activity>;
  /** A post's newest comments, up to about 500, newest first. */
  thread(subreddit: string, postId: string, priority: Priority): Promise<Page<Item>>;
}
