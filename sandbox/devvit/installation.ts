import type { Store } from "../reddit/store.ts";

/**
 * Reddit does not say whether one installation can moderate another's subreddit, or see what its moderators see.
 * So here it cannot: while the site answers it, the app moderates nowhere else.
 */
export function asInstalledIn<Answer>(store: Store, name: string, serve: () => Answer): Answer {
  const others = store.allSubreddits().filter((subreddit) => subreddit.botIsModerator && subreddit.name !== name);
  for (const subreddit of others) subreddit.botIsModerator = false;
  try {
    return serve();
  } finally {
    for (const subreddit of others) subreddit.botIsModerator = true;
  }
}
