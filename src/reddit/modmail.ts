import type { Page, PageRequest, Priority } from "./reddit.ts";

/** No folder holds everything. `internal` has discussions among moderators, which is what a message to one becomes. */
export const MAIL_FOLDERS = ["open", "archived", "filtered", "appeals", "join-requests", "internal"] as const;
export type MailFolder = (typeof MAIL_FOLDERS)[number];

/** As Reddit names them. */
export const FOLDER_STATES = {
  open: "all",
  archived: "archived",
  filtered: "filtered",
  appeals: "appeals",
  "join-requests": "join_requests",
  internal: "mod",
} as const satisfies Record<MailFolder, string>;

export interface ConversationSummary {
  id: string;
  subreddit: string;
  subject: string;
  internal: boolean;
  /** Where it is now, which need not be the folder that listed it: `open` may list appeals too. */
  folder: MailFolder;
  /** Of its latest message. Archiving does not move it. */
  updatedAt: Date;
  /** When its other party last wrote, if they have. */
  repliedAt: Date | null;
}

export interface MailMessage {
  id: string;
  /** `[deleted]` once the account is. */
  author: string;
  text: string;
  sentAt: Date;
  /** A note that only moderators see. */
  private: boolean;
  byModerator: boolean;
}

export interface Conversation extends ConversationSummary {
  /** Oldest first. */
  messages: MailMessage[];
  /** The latest time that it was archived, even if it has come out again since. */
  archiving: { by: string; at: Date } | null;
  /** The ban in force on its other party. `until` is null for a permanent one, and where Reddit does not say. */
  ban: { permanent: boolean; until: Date | null } | null;
  muted: boolean;
}

export const SUBJECT_LENGTH = 100;

/** Messages go out under the subreddit's name. */
export interface Modmail {
  /** Latest activity first. Refused as a whole unless the bot may read the mail of every one of the subreddits. */
  list(subreddits: readonly string[], folder: MailFolder, page: PageRequest): Promise<Page<ConversationSummary>>;
  read(conversationId: string, priority: Priority): Promise<Conversation>;
  /** `to` is a user, or `r/name` for a subreddit's moderators. To the subreddit itself, it is an internal discussion. */
  start(
    message: { subreddit: string; to: string; subject: string; text: string },
    priority: Priority,
  ): Promise<ConversationSummary>;
  reply(message: { conversationId: string; text: string; private: boolean }, priority: Priority): Promise<void>;
  /** Any later message takes it out of the archive again. Internal conversations cannot be archived. */
  archive(conversationId: string, priority: Priority): Promise<void>;
  unarchive(conversationId: string, priority: Priority): Promise<void>;
}

export function conversationUrl(conversationId: string): string {
  return `https://mod.reddit.com/mail/all/${conversationId}`;
}
