import type { Timeline } from "./timeline.ts";

/** The bot's account, until the connector takes its place. */
export const BOT_NAME = "modroom_bot";
export const AUTOMODERATOR = "AutoModerator";
export const ADMINS = "Anti-Evil Operations";

/** "hidden" is an ordinary account that has hidden its history. */
export type AccountState = "active" | "suspended" | "shadowbanned" | "hidden";

export interface Account {
  readonly id: string;
  readonly name: string;
  state: AccountState | "deleted";
  createdAt: Date;
  postKarma: number;
  commentKarma: number;
  /** Its e-mail address is. */
  verified: boolean;
  description: string;
  refusesMessages: boolean;
  /** Reported of Reddit in fsvreddit/bot-bouncer, number 353. The recordings show removed items on a profile. */
  profileOmitsRemoved: boolean;
  /** On top of its profile. */
  readonly pinned: Post[];
  readonly history: Timeline<Thing>;
}

export interface Subreddit {
  readonly id: string;
  readonly name: string;
  readonly createdAt: Date;
  readonly bot: { readonly name: string };
  /** Everyone but the bot. They hold every permission. */
  moderators: string[];
  botIsModerator: boolean;
  botPermissions: string[];
  /** Private, with the bot locked out. */
  isPrivate: boolean;
  /** As under quarantine: a new comment is made, but left out of the answer. */
  omitsCreatedThings: boolean;
  readonly posts: Timeline<Thing>;
  readonly comments: Timeline<Thing>;
  readonly log: Timeline<LogEntry>;
  /** Every item that was ever reported or filtered. */
  readonly flagged: Timeline<Thing>;
  /** In order of their latest edit. */
  readonly edited: Timeline<Thing>;
  nsfw: boolean;
  quarantined: boolean;
  /** By name in lower case. */
  readonly wiki: Map<string, WikiPage>;
  readonly removalReasons: RemovalReason[];
  readonly flairTemplates: Record<"post" | "user", Flair[]>;
  // These four go by the account's own spelling.
  readonly bans: Map<string, Ban>;
  readonly mutes: Map<string, Mute>;
  readonly approvedUsers: Map<string, Date>;
  readonly userFlair: Map<string, Flair | null>;
}

export interface WikiPage {
  text: string;
  revisionId: string;
  revisedBy: string;
  revisedAt: Date;
  reason: string | null;
  moderatorsOnly: boolean;
  listed: boolean;
}

export interface RemovalReason {
  readonly id: string;
  title: string;
  message: string;
}

export interface Flair {
  /** Its template's. */
  id?: string;
  text: string;
  css?: string;
  color?: string;
}

export interface Ban {
  readonly user: string;
  readonly moderator: string;
  /** Null for a permanent ban. */
  days: number | null;
  reason: string;
  note: string;
  message: string;
  context: string | null;
  at: Date;
}

export interface Mute {
  readonly user: string;
  readonly moderator: string;
  note: string;
  at: Date;
}

export interface EmbeddedMedia {
  provider: string;
  author?: string;
  authorUrl?: string;
}

export interface ThingBase {
  readonly id: string;
  readonly fullname: string;
  /** A path, without the host. */
  readonly permalink: string;
  readonly author: string;
  readonly subreddit: string;
  readonly createdAt: Date;
  /** Orders things of the same millisecond. */
  readonly arrival: number;
  body: string;
  editedAt: Date | null;
  /** A moderator's name, or true for Reddit's spam filter. */
  removedBy: string | true | null;
  removedAt: Date | null;
  removedAsSpam: boolean;
  /** Removed by AutoModerator or an app, only until a moderator decides. */
  filtered: boolean;
  approvedBy: string | null;
  approvedAt: Date | null;
  removalReason: RemovalReason | null;
  removalNote: string | null;
  /** A report that is written straight into these does not reach the mod queue: use `Site.report`. */
  modReports: [reason: string | null, moderator: string][];
  userReports: [reason: string | null, count: number][];
  /** Those that an approval or a person's removal has closed. */
  dismissed: Pick<ThingBase, "modReports" | "userReports">;
  ignoresReports: boolean;
  wasFlagged: boolean;
  /** Outlasts an approval, because Reddit takes one report per account and item. */
  reportedByBot: boolean;
  deleted: boolean;
  locked: boolean;
  stickied: boolean;
  distinguished: "moderator" | "admin" | null;
  score: number;
  scoreHidden: boolean;
  /** Only posts show it. */
  upvoteRatio: number;
  /** Not yet in its subreddit's listing. */
  lagging: boolean;
  /** Merged over the JSON. */
  patch: Record<string, unknown>;
}

export interface Post extends ThingBase {
  readonly kind: "t3";
  title: string;
  /** Null on a text post. */
  readonly url: string | null;
  readonly crosspostOf: Post | null;
  flair: Flair | null;
  media: EmbeddedMedia | null;
  /** The names of its images' files, if it is a gallery. */
  readonly gallery: string[];
  nsfw: boolean;
  spoiler: boolean;
  /** Takes no more comments, even from moderators. */
  archived: boolean;
  /** Counts removed comments, but not deleted ones. */
  commentCount: number;
}

export interface Comment extends ThingBase {
  readonly kind: "t1";
  readonly post: Post;
  /** A fullname. */
  readonly parent: string;
}

export type Thing = Post | Comment;

export interface LogEntry {
  readonly id: string;
  readonly subreddit: string;
  readonly action: string;
  readonly moderator: string;
  readonly targetFullname: string | null;
  readonly targetAuthor: string | null;
  readonly details: string | null;
  readonly description: string | null;
  readonly at: Date;
}

export interface ModNote {
  subreddit: string;
  user: string;
  operator: string;
  note: string;
  label: string | null;
  redditId: string | null;
  createdAt: Date;
}

export interface Conversation {
  readonly id: string;
  readonly subreddit: string;
  readonly subject: string;
  /** Null in an internal discussion. */
  readonly participant: string | null;
  /** Stands in place of a participant when two teams write to each other. */
  readonly participantSubreddit?: string;
  readonly isInternal: boolean;
  /** Where Reddit has sorted it, while it is not archived. */
  sortedInto?: "appeals" | "join_requests" | "filtered";
  archived: boolean;
  /** When the first message came that the bot has not marked as read. */
  unreadSince: Date | null;
  /** In order of arrival. */
  readonly messages: ModmailMessage[];
  readonly archivings: Archiving[];
}

export interface ModmailMessage {
  readonly id: string;
  readonly author: string;
  body: string;
  readonly isInternal: boolean;
  readonly isAuthorHidden: boolean;
  sentAt: Date;
  /** Orders the modmail events of one millisecond. */
  readonly arrival: number;
}

export interface Archiving {
  /** It took the conversation out of the archive. */
  readonly undoes: boolean;
  readonly id: string;
  readonly moderator: string;
  readonly at: Date;
  readonly arrival: number;
}

/** Takes a name in its account's own spelling. */
export function isModerator(subreddit: Subreddit, name: string): boolean {
  if (name === subreddit.bot.name) return subreddit.botIsModerator;
  return name === AUTOMODERATOR || subreddit.moderators.includes(name);
}

export function botModerates(subreddit: Subreddit): boolean {
  return subreddit.botIsModerator && !subreddit.isPrivate;
}

export function botMay(subreddit: Subreddit, permission: string): boolean {
  return botModerates(subreddit) && subreddit.botPermissions.some((held) => held === "all" || held === permission);
}
