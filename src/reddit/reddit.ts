import type { ActivityFeed } from "./activity.ts";
import type { Capability } from "./capabilities.ts";
import type { Flair } from "./flair.ts";
import type { Modmail } from "./modmail.ts";
import type { People } from "./people.ts";
import type { Posts } from "./posts.ts";
import type { RemovalReasons } from "./removal-reasons.ts";
import type { ItemTraits } from "./traits.ts";
import type { Wiki } from "./wiki.ts";

/** Who gets a request when the budget runs short, first to last. `rules` rank with `history`, within a share of their own. */
export type Priority =
  | "interactive"
  | "action"
  | "intake"
  | "suspect-history"
  | "backfill"
  | "young-history"
  | "history"
  | "rules"
  | "routine-history";

/** How far our clock is allowed to be from Reddit's. */
export const CLOCK_DIFFERENCE_MS = 300_000;

/** For this long after writing an item, its author can edit it without Reddit marking or listing the edit. */
export const UNMARKED_EDITS_MS = 180_000;

/** The present as Reddit would record it: in whole seconds, so that nothing of this very second counts as older. */
export function redditNow(): Date {
  return new Date(Math.floor(Date.now() / 1000) * 1000);
}

/** A post or a comment. */
export interface Item {
  /** Reddit's fullname, such as `t1_abc`. Opaque: it says nothing about order. */
  id: string;
  kind: "post" | "comment";
  subreddit: string;
  /** Null once the account or the item is deleted. */
  author: string | null;
  /** The account's fullname, such as `t2_abc`. It names a person, so it is kept only beside `author`. */
  authorId: string | null;
  createdAt: Date;
  /** Reddit does not mark an edit in the first `UNMARKED_EDITS_MS`. */
  editedAt: Date | null;
  /** A post's title. For a comment, its post's title where Reddit sends it. */
  title: string | null;
  body: string;
  /** Where a link post points. */
  url: string | null;
  permalink: string;
  postId: string;
  parentId: string | null;
  crosspostOf: string | null;
  /** An account, or `reddit` for Reddit's own filters. */
  removedBy: string | null;
  approvedBy: string | null;
  approvedAt: Date | null;
  deleted: boolean;
  /** Null where Reddit hides it from the bot. */
  score: number | null;
  flairId: string | null;
  flairText: string | null;
  /** Posts only, from 0 to 1. */
  upvoteShare: number | null;
  /** Posts only. */
  commentCount: number | null;
  /** A comment by the author of its post. */
  byOp: boolean;
  /** Stickied or distinguished. */
  official: boolean;
  locked: boolean;
  /** Open and dismissed ones. */
  userReports: number;
  traits: ItemTraits;
}

export interface CurrentItem extends Item {
  /** The moderators whose reports on it are open. */
  reportedBy: string[];
}

/** A removal may have a `reason`, which is from `loggedReason` and can quote the item. */
export type ModLogEntry = { id: string; subreddit: string; moderator: string; createdAt: Date } & (
  | { kind: "approved" | "removed"; itemId: string; reason?: string }
  | { kind: "locked" | "unlocked"; targetId: string }
  | { kind: "team-changed" | "wiki-revised" | "other" }
);

export interface UnreadableEntry {
  id: string;
  reason: string;
}

/** Newest first. */
export interface Page<Entry> {
  entries: Entry[];
  unreadable: UnreadableEntry[];
  /** Pass it as `from` for older entries. Absent at the end. */
  next?: string;
}

export interface PageRequest {
  priority: Priority;
  from?: string;
}

export interface Moderator {
  name: string;
  /** `all` stands for every permission. */
  permissions: string[];
}

export const NOTE_LABELS = [
  "ABUSE_WARNING",
  "SPAM_WARNING",
  "SPAM_WATCH",
  "BAN",
  "PERMA_BAN",
  "BOT_BAN",
  "SOLID_CONTRIBUTOR",
  "HELPFUL_USER",
] as const;
export type NoteLabel = (typeof NOTE_LABELS)[number];

export const ITEMS_PER_REQUEST = 100;
export const NOTE_LENGTH = 250;
export const REPORT_LENGTH = 100;
/** Of a comment or a message. */
export const TEXT_LENGTH = 10_000;

export interface NewNote {
  subreddit: string;
  user: string;
  text: string;
  label?: NoteLabel;
  itemId?: string;
}

export interface Note {
  author: string;
  text: string;
  /** One of `NOTE_LABELS`, unless Reddit has added more. */
  label: string | null;
  createdAt: Date;
}

export interface SubredditFacts {
  name: string;
  nsfw: boolean;
  quarantined: boolean;
}

/** Reddit answers alike for an account that never existed, was deleted or is shadowbanned: `missing`. */
export type ProfileAvailability = "available" | "suspended" | "missing" | "hidden";

export interface BudgetStatus {
  remaining: number;
  limit: number;
  resetsInMs: number;
  /** What clicks, actions and intake have taken in this window, and what they took in the last. */
  spentAbove?: number;
  lastSpentAbove?: number;
}

/** All that Modroom knows of Reddit. Every method rejects with a RedditError and nothing else. */
export interface Reddit {
  /** What this route cannot do. */
  readonly lacks: readonly Capability[];
  /** Where it is present, intake follows this instead of the listings. */
  readonly activity?: ActivityFeed;
  /** The same, for one action's writes. A route that can will do each of them once, however often it is sent. */
  forAction(actionId: string): Reddit;

  botName(): Promise<string>;
  moderators(subreddit: string, priority: Priority): Promise<Moderator[]>;
  /** Subreddits that Reddit does not show are left out. */
  subredditFacts(names: readonly string[], priority: Priority): Promise<SubredditFacts[]>;

  newPosts(subreddits: readonly string[], page: PageRequest): Promise<Page<Item>>;
  newComments(subreddits: readonly string[], page: PageRequest): Promise<Page<Item>>;
  /** Refused as a whole unless the bot moderates every one of the subreddits. */
  modLog(subreddits: readonly string[], page: PageRequest): Promise<Page<ModLogEntry>>;
  /** Reported and filtered items, newest first by their own age. Refused as a whole like the mod log. */
  modQueue(subreddits: readonly string[], page: PageRequest): Promise<Page<Item>>;
  /** Edited items, the latest edit first. Refused as a whole like the mod queue. */
  edited(subreddits: readonly string[], page: PageRequest): Promise<Page<Item>>;
  /** An author's posts and comments on all of Reddit. Pinned posts come first, however old. */
  history(author: string, page: PageRequest): Promise<Page<Item>>;
  /** Items that Reddit no longer shows are left out. */
  current(itemIds: readonly string[], priority: Priority): Promise<CurrentItem[]>;
  /** The item behind a share link, such as `/r/name/s/code`. */
  sharedItemId(sharePath: string, priority: Priority): Promise<string | undefined>;
  /** The latest written notes on a user. */
  notes(subreddit: string, user: string, priority: Priority): Promise<Note[]>;

  approve(itemId: string, priority: Priority): Promise<void>;
  remove(itemId: string, priority: Priority, options?: { spam?: boolean }): Promise<void>;
  report(itemId: string, reason: string, priority: Priority): Promise<void>;
  addNote(note: NewNote, priority: Priority): Promise<void>;
  setLocked(itemId: string, locked: boolean, priority: Priority): Promise<void>;
  /** While they are ignored, new reports do not bring the item into the mod queue. An edit ends that. */
  setReportsIgnored(itemId: string, ignored: boolean, priority: Priority): Promise<void>;
  /** Reddit sometimes makes the comment without returning it. */
  comment(parentId: string, text: string, priority: Priority): Promise<Pick<Item, "id" | "permalink"> | undefined>;
  editComment(commentId: string, text: string, priority: Priority): Promise<void>;
  /** Deletes a post or comment of the bot's. For anyone else's, Reddit may do nothing and report no error. */
  deleteOwn(itemId: string, priority: Priority): Promise<void>;
  /** Marks the bot's comment as a moderator's and sticks it to the top, in place of any other. */
  pinComment(commentId: string, priority: Priority): Promise<void>;
  /** Marks the bot's comment or post as a moderator's. A comment that was stuck to the top no longer is. */
  distinguishComment(commentId: string, priority: Priority): Promise<void>;

  readonly modmail: Modmail;
  readonly wiki: Wiki;
  readonly people: People;
  readonly posts: Posts;
  readonly flair: Flair;
  readonly removalReasons: RemovalReasons;

  budget(): BudgetStatus;
  /** Breaks off the requests under way. */
  close(): void;
}
