import { sql } from "kysely";
import type { Services } from "../../pipeline/feature.ts";
import { SUBREDDITS_PER_LISTING } from "../../pipeline/intake/listings.ts";
import { readInGroups } from "../../pipeline/intake/side-readings.ts";
import { ITEMS_PER_REQUEST, type Item } from "../../reddit/reddit.ts";
import { isRefusal } from "../../reddit/reddit-error.ts";
import type { Db } from "../../store/db/db.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { noteUnreadable } from "../../store/items/unreadable-entries.ts";
import { inForce } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { hasPermission } from "../../store/subreddits/roster.ts";
import { watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import { ingestQueue, type QueueWatch } from "./ingest.ts";

/** Reddit stops paging near 1,000 entries, so a shared listing is planned with room to grow. */
const PLANNED_LENGTH = 500;
const NEAR_THE_END = 900;

/**
 * The queue is in order of the items' age, so a new report can be anywhere in it. Its first page is read every round,
 * and all of it as often as keeps a long queue to about two requests a round.
 */
export async function pollModQueue(services: Services): Promise<void> {
  const { pace } = services;
  const readAsDue = (group: QueueWatch[]): Promise<void> => {
    const pages = Math.ceil(group.reduce((sum, { length }) => sum + length, 0) / ITEMS_PER_REQUEST);
    const isDue = group.some(({ readAt }) => !readAt || Date.now() - +readAt >= 2 * pace.pollMs * (pages - 1));
    return read(services, group, isDue);
  };
  await readInGroups(services, inGroups(await queuesToRead(services)), ({ subreddit }) => subreddit, readAsDue);
}

async function queuesToRead({ store: { db }, features }: Services): Promise<QueueWatch[]> {
  const stored = await loadStoredSettings(db);
  const readings = await db
    .selectFrom("queueReadings")
    .selectAll()
    .select(
      sql<number>`(select count(*)::int from queue_entries where subreddit = queue_readings.subreddit)`.as("length"),
    )
    .execute();
  const watches: QueueWatch[] = [];
  for (const subreddit of await watchedSubreddits(db)) {
    const settings = inForce(stored, subreddit.key);
    const reading = readings.find((one) => one.subreddit === subreddit.key);
    const needed = await Promise.all(features.map(({ needsModQueue }) => needsModQueue?.(db, subreddit.key, settings)));
    if (!needed.includes(true) && !(reading && (await hasOpenCards(db, subreddit.key)))) {
      if (reading) await db.deleteFrom("queueReadings").where("subreddit", "=", subreddit.key).execute();
    } else if (!subreddit.lostReason && hasPermission(subreddit.botPermissions, "posts")) {
      const readAt = reading && reading.readAt >= subreddit.watchedSince ? reading.readAt : undefined;
      watches.push({ subreddit, settings, readAt, cutOffAt: reading?.cutOffAt ?? null, length: reading?.length ?? 0 });
    }
  }
  return watches;
}

/** They are followed to their end, even once the queue has been switched off. */
async function hasOpenCards(db: Db, subreddit: string): Promise<boolean> {
  const open = db
    .selectFrom("queueEntries")
    .innerJoin("cases", "cases.itemId", "queueEntries.itemId")
    .select("cases.id");
  return (
    (await open.where("subreddit", "=", subreddit).where("open", "=", true).limit(1).executeTakeFirst()) !== undefined
  );
}

function inGroups(watches: QueueWatch[]): QueueWatch[][] {
  const groups: QueueWatch[][] = [];
  let room = -1;
  for (const watch of watches.toSorted((a, b) => a.length - b.length)) {
    if (watch.length > room || groups.at(-1)?.length === SUBREDDITS_PER_LISTING) {
      groups.push([]);
      room = PLANNED_LENGTH;
    }
    groups.at(-1)?.push(watch);
    room -= watch.length;
  }
  return groups;
}

/** A listing that is refused, or too long, is halved until the cause stands alone. */
async function read(services: Services, group: QueueWatch[], toTheEnd: boolean): Promise<void> {
  const { store, reddit, log } = services;
  const startedAt = new Date();
  const items: Item[] = [];
  let from: string | undefined;
  let refused = false;
  try {
    do {
      const names = group.map(({ subreddit }) => subreddit.name);
      const page = await reddit.modQueue(names, { priority: "intake", from });
      await noteUnreadable(store.db, log, page.unreadable);
      items.push(...page.entries);
      from = page.next;
    } while (from && toTheEnd);
  } catch (error) {
    // The poll is what reports a subreddit that has locked the bot out.
    if (!isRefusal(error)) throw error;
    refused = true;
  }
  if (group.length > 1 && (refused || items.length >= NEAR_THE_END)) {
    await read(services, group.slice(0, group.length >> 1), toTheEnd);
    await read(services, group.slice(group.length >> 1), toTheEnd);
  } else if (!refused) {
    await storeItems(store, items, { readAt: startedAt });
    await ingestQueue(services, group, {
      items,
      startedAt,
      whole: from === undefined,
      cutOff: items.length >= NEAR_THE_END,
    });
  }
}
