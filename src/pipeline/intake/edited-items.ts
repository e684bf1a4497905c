import { CLOCK_DIFFERENCE_MS, type Item } from "../../reddit/reddit.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { noteUnreadable } from "../../store/items/unreadable-entries.ts";
import { hasPermission } from "../../store/subreddits/roster.ts";
import { type Subreddit, updateSubreddits, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import type { Services } from "../feature.ts";
import { SUBREDDITS_PER_LISTING } from "./listings.ts";
import { type Feed, readFeed } from "./read-feed.ts";
import { readInGroups } from "./side-readings.ts";

const OVERLAP_MS = 15_000;

/** Reads Reddit's listing of edited items down to the last reading. Storing them is what notices each change. */
export async function pollEdits(services: Services): Promise<void> {
  const { store, reddit, log } = services;
  const feed: Feed<{ id: string; createdAt: Date; item: Item }> = {
    mark: "editsReadAt",
    async page(subreddits, request) {
      const page = await reddit.edited(subreddits, request);
      const entries = page.entries.map((item) => ({ id: item.id, createdAt: item.editedAt ?? item.createdAt, item }));
      return { ...page, entries };
    },
    isOldNews: async (tail, lastRead) => tail.every(({ createdAt }) => +createdAt < +lastRead - OVERLAP_MS),
  };
  const readable = (await watchedSubreddits(store.db)).filter(
    ({ lostReason, botPermissions }) => !lostReason && botPermissions && hasPermission(botPermissions, "posts"),
  );
  const groups: Subreddit[][] = [];
  while (readable.length > 0) groups.push(readable.splice(0, SUBREDDITS_PER_LISTING));
  const read = async (group: Subreddit[]): Promise<void> => {
    const readAt = new Date();
    for await (const reading of readFeed(feed, group)) {
      // The poll is what reports a subreddit that has locked the bot out.
      if (reading.outcome === "refused") continue;
      await noteUnreadable(store.db, log, reading.unreadable);
      // A quiet subreddit's listing shows the same old edits for ever, and would bring back what has been pruned.
      const since = Math.min(...reading.subreddits.map(({ editsReadAt }) => +editsReadAt)) - CLOCK_DIFFERENCE_MS;
      const items = reading.entries.flatMap(({ createdAt, item }) => (+createdAt >= since ? item : []));
      await storeItems(store, items, { readAt });
      await updateSubreddits(store.db, reading.subreddits, { editsReadAt: readAt });
    }
  };
  await readInGroups(services, groups, (subreddit) => subreddit, read);
}
