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
  const reachable = groups.flat().filter((one) => isReachable(services, subredditOf(one)));
  return finishAll(reachable.map((one) => read([one])));
}

/**
 * Leaves out an installation that the poll cannot reach. If it hangs it would hold up every round, and the poll tells
 * the channel of it already.
 */
export function isReachable({ reddit, pace }: Services, subreddit: Subreddit): boolean {
  return !reddit.activity || isPolled(subreddit, pace);
}
