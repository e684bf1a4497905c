import type { Picture } from "./pictures.ts";

export interface Report {
  reason: string | null;
  count: number;
  /** Absent from users' reports, which are anonymous. */
  moderator?: string;
}

/** What rules and the mod queue ask about an item. Stored with every item, so each field costs disk. */
export interface ItemTraits {
  /** Reddit gives it for a comment only in listings, so `Reddit.current` has false. */
  nsfw: boolean;
  spoiler: boolean;
  /** Pinned to its author's profile. */
  pinned: boolean;
  stickied: boolean;
  distinguished: boolean;
  /** A moderator has removed it as spam. Not set by Reddit's own filter. */
  spam: boolean;
  isSelf: boolean;
  /** An image, gallery or video that Reddit hosts. */
  redditMedia: boolean;
  /** `self.Name` for a text post. */
  domain: string | null;
  /** Null unless Reddit recognises the link as media to embed. */
  media: { provider: string | null; author: string | null; authorUrl: string | null } | null;
  flairCss: string | null;
  flairColor: string | null;
  authorFlair: { text: string | null; css: string | null; templateId: string | null; color: string | null };
  /** Posts only. A filtered comment reads like a removed one, except that it is in the mod queue. */
  filtered: boolean;
  /** Posts only, and only where true: a moderator has removed it, which anyone is shown. */
  removedInPublic?: true;
  /** The open ones. */
  reports: Report[];
  /** Moderators' reports that a decision has closed. Where Reddit does not give them, the store keeps those it has seen. */
  dismissedReports?: Report[];
  /** Absent where Reddit sends no preview. Read it through `pictureOf`, which then looks at the address and the text. */
  picture?: Picture;
}
