import { truncate } from "../text/shorten.ts";
import type { Note, Priority } from "./reddit.ts";
import { RedditError } from "./reddit-error.ts";

export interface Account {
  createdAt: Date;
  linkKarma: number;
  commentKarma: number;
  totalKarma: number;
  /** Its e-mail address is verified. */
  verified: boolean;
  description: string;
}

export interface AccountSummary extends Pick<Account, "createdAt" | "linkKarma" | "commentKarma"> {
  /** As in `Item.authorId`. */
  id: string;
  name: string;
}

export interface Ban {
  /** Null for a permanent ban. Rounded down, so 0 on the last day. */
  daysLeft: number | null;
  bannedAt: Date;
  /** The reason and the note, which Reddit joins with a colon. */
  note: string;
}

interface NewBan {
  subreddit: string;
  user: string;
  /** Absent for a permanent ban. */
  days?: number;
  reason?: string;
  /** For moderators. */
  note?: string;
  /** For the user. */
  message?: string;
  itemId?: string;
}

export const LONGEST_BAN_DAYS = 999;
export const BAN_REASON_LENGTH = 100;
export const BAN_NOTE_LENGTH = 300;
export const BAN_MESSAGE_LENGTH = 1000;
/** Reddit offers longer mutes only from within a modmail conversation. */
export const MUTE_DAYS = 3;
export const MUTE_NOTE_LENGTH = 300;

/** A written note, which has `note` and `label`, or something that moderators did, which has `action`. */
export interface ModNoteEntry {
  /** Such as `NOTE`, `APPROVAL`, `REMOVAL`, `SPAM` or `BAN`. */
  type: string;
  createdAt: Date;
  moderator: string | null;
  itemId: string | null;
  note: string | null;
  label: string | null;
  /** As the mod log names it, such as `removelink`. */
  action: string | null;
  details: string | null;
  description: string | null;
}

export interface People {
  /** `missing` covers shadowbanned and deleted accounts too. */
  account(name: string, priority: Priority): Promise<Account | "suspended" | "missing">;
  /**
   * One request for each 100 ids. Suspended and deleted accounts are left out. Fails as `rejected` for a refresh
   * token without the scope `privatemessages`.
   */
  accounts(ids: readonly string[], priority: Priority): Promise<AccountSummary[]>;
  isApproved(subreddit: string, name: string, priority: Priority): Promise<boolean>;
  setApproved(subreddit: string, name: string, approved: boolean, priority: Priority): Promise<void>;
  banOf(subreddit: string, name: string, priority: Priority): Promise<Ban | undefined>;
  /** Replaces any ban in force, even a longer one. The term and the texts are cut to Reddit's limits. */
  ban(ban: NewBan, priority: Priority): Promise<void>;
  /** Without a ban, Reddit does nothing and reports no error. */
  unban(subreddit: string, name: string, priority: Priority): Promise<void>;
  /** Like `mute` and `unmute`, it needs the permissions for both users and modmail. */
  isMuted(subreddit: string, name: string, priority: Priority): Promise<boolean>;
  /** Keeps a user from sending modmail for `MUTE_DAYS`, and Reddit tells them. A mute in force keeps its end. */
  mute(mute: { subreddit: string; user: string; note?: string }, priority: Priority): Promise<void>;
  unmute(subreddit: string, name: string, priority: Priority): Promise<void>;
  /** The latest 100 notes and moderator actions, newest first. */
  record(subreddit: string, name: string, priority: Priority): Promise<ModNoteEntry[]>;
  /** The latest written note for each pair, in the order asked. */
  latestNotes(pairs: readonly { subreddit: string; user: string }[], priority: Priority): Promise<(Note | undefined)[]>;
}

export function noteOf({ moderator, note, label, createdAt }: ModNoteEntry): Note | undefined {
  return note ? { author: moderator ?? "[deleted]", text: note, label, createdAt } : undefined;
}

export function banWithinLimits({ days, reason, note, message, ...rest }: NewBan): NewBan {
  // A term that Reddit cannot read would make the ban permanent.
  if (days !== undefined && !(days > 0)) throw new RedditError("rejected", "A ban lasts at least one day");
  return {
    ...rest,
    days: days && Math.min(Math.ceil(days), LONGEST_BAN_DAYS),
    reason: truncate(reason, BAN_REASON_LENGTH),
    note: truncate(note, BAN_NOTE_LENGTH),
    message: truncate(message, BAN_MESSAGE_LENGTH),
  };
}
