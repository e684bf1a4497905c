import type { ColumnType, Generated, GeneratedAlways } from "kysely";
import type { Item, ProfileAvailability } from "../../reddit/reddit.ts";
import type { RemovalReason } from "../../reddit/removal-reasons.ts";
import type { WikiPage } from "../../reddit/wiki.ts";

/** Written as JSON text, because pg would send an array as a Postgres array. */
export type Json<T> = ColumnType<T, string, string>;

export interface SubredditsTable {
  /** The name in lower case. */
  key: string;
  name: string;
  watched: boolean;
  /** Older items are history: they feed scores and cause nothing. */
  watchedSince: Date;
  backfilled: boolean;
  /** In lower case. Null until first read; nothing is polled before that. */
  moderators: string[] | null;
  botPermissions: string[] | null;
  rosterReadAt: Date | null;
  lostReason: string | null;
  postsReadAt: Date;
  commentsReadAt: Date;
  logReadAt: Date;
  modmailReadAt: Date;
  editsReadAt: Date;
}

export interface ItemsTable extends Item {
  /** Orders items of the same second. */
  seq: GeneratedAlways<string>;
  subredditKey: GeneratedAlways<string>;
  authorKey: GeneratedAlways<string | null>;
  /** A poll has seen it. Items from a profile or a backfill are still new to intake. */
  listed: boolean;
  /** Its own words in the form in which they are compared. */
  comparable: string;
  /** Its links, as hashes. They outlast its text, to show which links are common here. */
  linkKeys: Generated<string[]>;
  /** The author's profile has skipped it, so it is probably deleted. */
  offProfile: Generated<boolean>;
  /** Its score was read when it had stopped moving. */
  scoreSettled: boolean;
  /** This and `rereadAt` are its `TextRetention`. */
  textSince: Generated<Date | null>;
  rereadAt: Date | null;
  /** It has shown that its author's account is deleted, and the name has yet to be erased. */
  accountGone: Generated<boolean>;
  /** Counts the changes of its text that we have seen. An Approve button holds it. */
  revision: Generated<number>;
  /** When we saw the latest of them. */
  revisedAt: Date | null;
  /** Its text before the first of them, and before the latest, if we held that. */
  originalBody: string | null;
  previousBody: string | null;
  /** An approval up to this time was of another text. */
  approvalOutdatedAt: Date | null;
}

/** Each folder adds its own tables, with `declare module`. */
export interface Tables {
  /** Copies of wiki pages. `content` is null for one that does not exist. */
  wikiPages: {
    subreddit: string;
    page: string;
    content: ColumnType<WikiPage | null, string | null, string | null>;
    readAt: Date;
  };
  /** As last fetched, since a dialog must open without asking Reddit. */
  removalReasons: { subreddit: string; reasons: Json<RemovalReason[]> };
  subreddits: SubredditsTable;
  settings: { scope: string; key: string; value: Json<unknown> };
  items: ItemsTable;
  authorHistories: {
    authorKey: string;
    fetchedAt: Date;
    availability: ProfileAvailability;
    depth: number;
    complete: boolean;
    reachesBackTo: Date;
    /** Where to read on, unless it is complete. */
    bookmark: string | null;
  };
  /** Without an age and karma, Reddit withheld the account. */
  accounts: { authorKey: string; createdAt: Date | null; karma: number | null; readAt: Date };
  unreadableEntries: { id: string; reason: string; seenAt: Generated<Date> };
  measurements: { itemId: string; checkName: string; measured: Json<unknown>; measuredAt: Generated<Date> };
}
