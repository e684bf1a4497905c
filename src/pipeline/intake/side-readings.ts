import { RedditError } from "../../reddit/reddit-error.ts";
import { findItems } from "../../store/items/stored-items.ts";
import { type Subreddit, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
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
  return finishAll(groups.flat().map((one) => readIfReachable(services, subredditOf(one), () => read([one]))));
}

/** Leaves out an installation that is down, since one that hangs would hold up every round. */
export async function readIfReachable(
  services: Services,
  subreddit: Subreddit,
  read: () => Promise<void>,
): Promise<void> {
  if (isDown(services, subreddit)) return;
  // The poll tells the channel of a subreddit that it cannot read, and one message is enough.
  const reported = services.reddit.activity && !isPolled(subreddit, services.pace);
  await read().catch((error: unknown) => {
    if (!(reported && error instanceof RedditError)) throw error;
  });
}

/** By their keys. A batch of items fails whole if one of them is in such a subreddit. */
export async function unreachableSubreddits(services: Services): Promise<string[]> {
  if (!services.reddit.activity) return [];
  const watched = await watchedSubreddits(services.store.db);
  return watched.flatMap((subreddit) => (isDown(services, subreddit) ? subreddit.key : []));
}

export async function reachableItems(services: Services, ids: string[]): Promise<string[]> {
  const down = await unreachableSubreddits(services);
  if (down.length === 0) return ids;
  const items = await findItems(services.store.db, ids);
  const leftOut = new Set(items.flatMap(({ id, subredditKey }) => (down.includes(subredditKey) ? id : [])));
  return ids.filter((id) => !leftOut.has(id));
}

/** Another process may have polled it since this one last tried. */
function isDown({ reddit, pace }: Services, subreddit: Subreddit): boolean {
  return reddit.activity?.isDown(subreddit.name) === true && !isPolled(subreddit, pace);
}
