import type { Selectable } from "kysely";
import type { Db } from "../../db/tables.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { Report } from "../../reddit/traits.ts";
import type { QueueEntriesTable } from "./tables.ts";

export type QueueEntry = Selectable<QueueEntriesTable>;

const MOST_SIGHTINGS = 50;

function findEntry(db: Db, itemId: string): Promise<QueueEntry | undefined> {
  return db.selectFrom("queueEntries").selectAll().where("itemId", "=", itemId).executeTakeFirst();
}

export async function isInModQueue(db: Db, itemId: string): Promise<boolean> {
  return (await findEntry(db, itemId)) !== undefined;
}

export async function reportsAt(db: Db, itemId: string, time: Date): Promise<Report[]> {
  return (await findEntry(db, itemId))?.sightings.findLast(({ at }) => at <= time.getTime())?.reports ?? [];
}

/** `seenAt` is 0 for a backlog, whose reports are of unknown age. */
export async function saveEntry(
  db: Db,
  item: Item,
  known: QueueEntry | undefined,
  change: { signature: string; seenAt: number; reportsShown?: number },
): Promise<void> {
  const { seenAt: at, ...rest } = change;
  const sightings = JSON.stringify(
    [...(known?.sightings ?? []), { at, reports: item.traits.reports }].slice(-MOST_SIGHTINGS),
  );
  await db
    .insertInto("queueEntries")
    .values({ itemId: item.id, subreddit: item.subreddit.toLowerCase(), sightings, ...rest })
    .onConflict((row) => row.column("itemId").doUpdateSet({ sightings, ...rest }))
    .execute();
}
