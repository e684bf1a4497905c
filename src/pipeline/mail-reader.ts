import type { ConversationSummary, MailFolder } from "../reddit/modmail.ts";

/** The folders of one subreddit that a feature wants listed. Older mail than `since` is of no use to it. */
export interface MailWish {
  subredditKey: string;
  folders: readonly MailFolder[];
  since: Date;
}

/** What one round of the poll has listed, for all features together. A round that Reddit broke off holds less. */
export interface MailRound {
  conversations: Map<string, ConversationSummary>;
  /** A conversation that is newer than `backTo`, and was not listed, is no longer in that folder. */
  listings: { folder: MailFolder; subredditKeys: string[]; backTo: Date }[];
  /** The keys of the subreddits that keep their mail from the bot. */
  refused: Set<string>;
}
