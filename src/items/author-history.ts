import type { Db } from "../db/tables.ts";
import type { Log } from "../log.ts";
import type { Item, Priority, ProfileAvailability, Reddit } from "../reddit/reddit.ts";
import { isRefusal } from "../reddit/reddit-error.ts";
import { storeItems } from "./stored-items.ts";
import { noteUnreadable } from "./unreadable-entries.ts";

export interface HistoryNeed {
  /** How many of the author's latest activities. */
  depth: number;
  /** What was fetched since then is recent enough. */
  freshSince: Date;
  priority: Priority;
}

/** Sees to it that the items table holds an author's history. Reddit is asked only if what we hold will not do. */
export async function ensureHistory(
  { db, reddit, log }: { db: Db; reddit: Reddit; log: Log },
  author: string,
  need: HistoryNeed,
): Promise<ProfileAvailability> {
  const authorKey = author.toLowerCase();
  const held = await db.selectFrom("authorHistories").selectAll().where("authorKey", "=", authorKey).executeTakeFirst();
  if (held && held.fetchedAt >= need.freshSince && (held.complete || held.depth >= need.depth))
    return held.availability;

  const fetchedAt = new Date();
  const items: Item[] = [];
  let availability: ProfileAvailability;
  let from: string | undefined;
  try {
    do {
      const page = await reddit.history(author, { priority: need.priority, from });
      await noteUnreadable(db, log, page.unreadable);
      items.push(...page.entries);
      from = page.next;
    } while (from && items.length < need.depth);
    availability = items.length > 0 ? "available" : "hidden";
  } catch (error) {
    if (!isRefusal(error)) throw error;
    availability = error.failure === "forbidden" ? "suspended" : "missing";
  }

  await storeItems(db, items);
  const history = { authorKey, fetchedAt, availability, depth: items.length, complete: from === undefined };
  await db
    .insertInto("authorHistories")
    .values(history)
    .onConflict((conflict) => conflict.column("authorKey").doUpdateSet(history))
    .execute();
  return availability;
}

export const UNAVAILABLE_BECAUSE: Record<Exclude<ProfileAvailability, "available">, string> = {
  suspended: "the account is suspended",
  missing: "the account does not exist, is deleted or is shadowbanned",
  hidden: "the profile is empty or hidden",
};
