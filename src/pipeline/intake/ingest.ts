import { DAY } from "../../input/durations.ts";
import type { Item } from "../../reddit/reddit.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { lastRestoredAt } from "../../store/restores.ts";
import { inTransaction, type Store } from "../../store/store.ts";
import { type Subreddit, updateSubreddits } from "../../store/subreddits/watch-list.ts";
import { checkQueue } from "../judging/queues.ts";

/** A filtered post joins the listing when it is approved, which can take days. Anything older has merely re-entered. */
const LATEST_ARRIVAL_MS = 3 * DAY;
const ITEMS_PER_JOB = 100;

export interface Arrivals {
  items: Item[];
  subreddits: Subreddit[];
  mark: "postsReadAt" | "commentsReadAt";
  readAt: Date;
}

/** Whether an item is young enough to be judged, if no poll has seen it yet. */
export function isNews(item: Item, subreddits: Subreddit[], mark: Arrivals["mark"]): boolean {
  const name = item.subreddit.toLowerCase();
  const subreddit = subreddits.find(({ key }) => key === name);
  if (!subreddit || item.createdAt < subreddit.watchedSince) return false;
  return item.createdAt.getTime() > subreddit[mark].getTime() - LATEST_ARRIVAL_MS;
}

/** Stores what a poll read, queues the new items for the checks and moves the mark, all or nothing. */
export function ingestItems(store: Store, arrivals: Arrivals): Promise<void> {
  return inTransaction(store, async (store) => {
    await storeArrivals(store, arrivals);
    await updateSubreddits(store.db, arrivals.subreddits, { [arrivals.mark]: arrivals.readAt });
  });
}

/** The same without moving the mark. Only inside a transaction. */
export async function storeArrivals(store: Store, { items, subreddits, mark, readAt }: Arrivals): Promise<void> {
  const ours = items.filter((item) => subreddits.some(({ key }) => key === item.subreddit.toLowerCase()));
  const firstListed = await storeItems(store, ours, { listed: true, readAt });
  const news = firstListed.filter((item) => isNews(item, subreddits, mark));
  const restoredAt = news.length > 0 ? await lastRestoredAt(store.db) : 0;
  await queueChecks(
    store,
    news.flatMap(({ id, createdAt }) => (createdAt >= restoredAt ? id : [])),
  );
}

export async function queueChecks({ db, jobs }: Store, itemIds: string[]): Promise<void> {
  for (let start = 0; start < itemIds.length; start += ITEMS_PER_JOB) {
    await jobs.enqueue(db, checkQueue, { itemIds: itemIds.slice(start, start + ITEMS_PER_JOB) });
  }
}
