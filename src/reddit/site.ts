export const REDDIT_SITE = "https://www.reddit.com";

export const AUTOMODERATOR = "AutoModerator";

/** Reddit's administrators act under this name, the only one with a space in it. */
export const ADMINS = "Anti-Evil Operations";

/** The account under which Reddit posts for a subreddit's team as a whole. */
export function teamAccountOf(subreddit: string): string {
  return `${subreddit}-ModTeam`;
}

/** Whether a removal under this name is a filter's, which leaves the item for a person to decide. */
export function isFilter(name: string): boolean {
  return /^(AutoModerator|reddit)$/i.test(name);
}
