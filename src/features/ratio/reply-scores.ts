import { sql } from "kysely";
import { HOUR } from "../../input/durations.ts";
import type { Services } from "../../pipeline/feature.ts";
import { ITEMS_PER_REQUEST } from "../../reddit/reddit.ts";
import { SCORE_SETTLES_MS, storeItems } from "../../store/items/stored-items.ts";
import { REPLY_PERIOD_MS } from "./reply-figures.ts";
import { subredditsToRead } from "./subreddits.ts";

const MOST_BATCHES = 30;
/** How long a part-filled batch waits for more. */
const BATCH_WAIT_MS = HOUR;

/** Reads each reply's score once more after it has settled, with requests that nothing else needs. */
export async function refreshSettledReplies(services: Services): Promise<void> {
  const { store, reddit } = services;
  const { db } = store;
  const enabled = await subredditsToRead(services);
  const settledBefore = Date.now() - SCORE_SETTLES_MS;
  for (let batch = 0; batch < MOST_BATCHES; batch++) {
    const due = await db
      .selectFrom("items")
      .select(["id", "createdAt"])
      .where(sql<boolean>`kind = 'comment' and not by_op and not score_settled and subreddit_key = any(${enabled})`)
      .where((row) => row.between("createdAt", new Date(Date.now() - REPLY_PERIOD_MS), new Date(settledBefore)))
      .limit(ITEMS_PER_REQUEST)
      .execute();
    if (due.length < ITEMS_PER_REQUEST && due.every(({ createdAt }) => +createdAt > settledBefore - BATCH_WAIT_MS))
      return;
    const ids = due.map(({ id }) => id);
    await storeItems(store, await reddit.current(ids, "routine-history"));
    // Those that Reddit no longer shows are not asked for again.
    await db
      .updateTable("items")
      .set({ scoreSettled: true })
      .where("id", "in", ids)
      .where("scoreSettled", "=", false)
      .execute();
  }
}
