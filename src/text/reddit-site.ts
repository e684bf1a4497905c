export const REDDIT_SITE = "https://www.reddit.com";

export const AUTOMODERATOR = "AutoModerator";

/** Reddit's administrators mostly act under this name. */
export const ADMINS = "Anti-Evil Operations";

/** How Reddit marks a post that they have removed. */
export const ADMIN_CATEGORIES = ["anti_evil_ops", "community_ops", "content_takedown", "copyright_takedown"];

/** Stands for a moderator whose name Reddit does not give. No account can have it. */
export const UNNAMED_MODERATOR = "[moderator]";

/** The account under which Reddit posts for a subreddit's team as a whole. */
export function teamAccountOf(subreddit: string): string {
  return `${subreddit}-ModTeam`;
}

/** Whether a removal under this name is a filter's, which leaves the item for a person to decide. */
export function isFilter(name: string): boolean {
  return /^(AutoModerator|reddit)$/i.test(name);
}

/** What Reddit's admins remove, no moderator can restore. Their teams' names have a space, which no account's has. */
export function isAdmin(name: string | null | undefined): boolean {
  return name?.includes(" ") === true;
}

/** It may go on in plain words, and link to Reddit's rules. With any other link, it is someone's imitation. */
const TAKEDOWN_NOTICE =
  /^\s*\\?\[\s*removed by reddit(?:[a-z\s,'’-]|\[[a-z ]+\]\((?:https:\/\/(?:www\.)?reddit(?:inc)?\.com)?\/(?:help|policies)\/[\w/-]*\)){0,120}\.?\s*\\?\]\s*$/i;
const PLACEHOLDER = /^\[\s*(?:deleted|removed|unavailable)(?: by \w+)?\s*\]$/i;

export function isTakedownNotice(text: string): boolean {
  return TAKEDOWN_NOTICE.test(text);
}

/** What Reddit shows in place of a text that we may not see. */
export function isPlaceholder(text: string): boolean {
  return PLACEHOLDER.test(text) || isTakedownNotice(text);
}
