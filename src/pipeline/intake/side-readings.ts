import { RedditError } from "../../reddit/reddit-error.ts";
import type { Subreddit } from "../../store/subreddits/watch-list.ts";
import { callEach, finishAll } from "../despite-failures.ts";
import type { Services } from "../feature.ts";
import { isPolled } from "../pace.ts";

/**
 * For readings beside the poll, such as the mod queue's. The Data API serves a group of subreddits in one listing.
 * Through the connector each has an installation of its own, which can fail alone, so there they are read apart.
 */
export function readInGroups<T>(
  services: Services,
  groups: readonly T[][],
  subredditOf: (one: T) => Subreddit,
  read: (group: T[]) => Promise<void>,
): Promise<void> {
  if (!services.reddit.activity) return callEach(groups, read);
  return finishAll(groups.flat().map((one) => unlessPollFails(services, subredditOf(one), read([one]))));
}

/** The poll tells the channel of a subreddit that cannot be read, and one message is enough. */
export function unlessPollFails(
  { reddit, pace }: Services,
  subreddit: Subreddit,
  reading: Promise<void>,
): Promise<void> {
  const reported = reddit.activity && !isPolled(subreddit, pace);
  return reading.catch((error: unknown) => {
    if (!(reported && error instanceof RedditError)) throw error;
  });
}
