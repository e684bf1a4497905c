import { createHash } from "node:crypto";
import { sql } from "kysely";
import { holdCards } from "../../pipeline/cards/held-cards.ts";
import { CASE_CARD, changeCases, withOpenCase } from "../../pipeline/cases/case-log.ts";
import { isOpen } from "../../pipeline/cases/state.ts";
import { recordHold } from "../../pipeline/cases/verdicts.ts";
import type { Services } from "../../pipeline/feature.ts";
import { subjectFor } from "../../pipeline/judging/subject.ts";
import type { Item } from "../../reddit/reddit.ts";
import { type Db, upsertRows } from "../../store/db/db.ts";
import { type QueueEntry, saveEntry } from "../../store/items/mod-queue-entries.ts";
import { findItem, storeItems } from "../../store/items/stored-items.ts";
import type { SettingValues } from "../../store/settings/section.ts";
import type { Subreddit } from "../../store/subreddits/watch-list.ts";
import { needsAModerator, type QueueCause, queueCauseOf } from "./finding.ts";
import { queueSettings } from "./settings.ts";
import { closeQueueCard, openQueueCard } from "./tracking.ts";

export interface QueueWatch {
  subreddit: Subreddit;
  settings: SettingValues;
  /** Undefined until its queue has been read to the end once. */
  readAt: Date | undefined;
  cutOffAt: Date | null;
  length: number;
}

interface QueueListing {
  items: Item[];
  startedAt: Date;
  whole: boolean;
  cutOff: boolean;
}

interface Change {
  item: Item;
  watch: QueueWatch;
  known: QueueEntry | undefined;
  cause: QueueCause;
  signature: string;
  needsCard: boolean;
  /** It was waiting before we could see it, or before the settings gave it a card. */
  backlog: boolean;
}

/** Clicks wait for the same lock. */
const BACKLOG_AT_ONCE = 10;
/** A listing that was read around the time of a decision may not show it yet. Reddit's times are whole seconds. */
const DECISION_SETTLES_MS = 2000;

/** Deals with what is new in a reading of the mod queue and, if that was `whole`, with what has left. */
export async function ingestQueue(services: Services, group: QueueWatch[], reading: QueueListing): Promise<void> {
  const { store, reddit } = services;
  const { db } = store;
  const botName = await reddit.botName();
  const keys = group.map(({ subreddit }) => subreddit.key);
  const entries = new Map(
    (await db.selectFrom("queueEntries").selectAll().where("subreddit", "in", keys).execute()).map((entry) => [
      entry.itemId,
      entry,
    ]),
  );
  const changes = await changesIn(services, reading, group, entries, botName);

  // An app's hold does not show on the item, whose text may have been erased long ago.
  const held = changes.flatMap(({ item, known, cause, backlog }) =>
    cause.filteredBy && !known && !backlog ? item : [],
  );
  await storeItems(store, held, { restoreText: "for-cards", readAt: reading.startedAt });
  const news = changes.filter(({ backlog }) => !backlog).map((change) => [change]);
  const backlog = changes.filter(({ backlog }) => backlog);
  const batches = Array.from({ length: Math.ceil(backlog.length / BACKLOG_AT_ONCE) }, () =>
    backlog.splice(0, BACKLOG_AT_ONCE),
  );
  for (const batch of [...news, ...batches]) {
    await changeCases(store, async (store) => {
      for (const change of batch) {
        const { item, cause } = change;
        if (cause.filteredBy) await recordHold(store, item, cause.filteredBy, reading.startedAt);
        await ingestChange({ ...services, store }, change, botName);
      }
    });
  }
  if (!reading.whole) return;
  const cutOffAt = reading.cutOff ? (reading.items.at(-1)?.createdAt ?? null) : null;
  for (const { id } of reading.items) entries.delete(id);
  await closeDeparted(services, await withinReach(db, [...entries.keys()], cutOffAt));
  const read = { readAt: reading.startedAt, cutOffAt };
  await upsertRows(
    db,
    "queueReadings",
    ["subreddit"],
    keys.map((subreddit) => ({ subreddit, ...read })),
  );
}

/** Beyond the end of what Reddit lists, absence proves nothing. */
async function withinReach(db: Db, itemIds: string[], cutOffAt: Date | null): Promise<string[]> {
  if (!cutOffAt || itemIds.length === 0) return itemIds;
  const newer = await db
    .selectFrom("items")
    .select("id")
    .where("id", "in", itemIds)
    .where("createdAt", ">", cutOffAt)
    .execute();
  return newer.map(({ id }) => id);
}

/** Oldest first. */
async function changesIn(
  { store: { db }, pace }: Services,
  { items, startedAt }: QueueListing,
  group: QueueWatch[],
  entries: Map<string, QueueEntry>,
  botName: string,
): Promise<Change[]> {
  if (items.length === 0) return [];
  const decisions = await db
    .selectFrom("verdicts")
    .select(["itemId", sql<Date>`max(at)`.as("at")])
    .where("itemId", "=", sql<string>`any(${items.map(({ id }) => id)})`)
    .where(sql`actor->>'kind'`, "!=", "filter")
    .groupBy("itemId")
    .execute();
  const decidedAt = new Map(decisions.map(({ itemId, at }) => [itemId, at.getTime()]));
  return [...new Map(items.map((item) => [item.id, item])).values()].reverse().flatMap((item): Change[] => {
    const watch = group.find(({ subreddit }) => subreddit.key === item.subreddit.toLowerCase());
    const decided = decidedAt.get(item.id) ?? 0;
    if (
      !watch ||
      Math.abs(startedAt.getTime() - decided) < DECISION_SETTLES_MS ||
      (decided > +startedAt && decided < Date.now())
    )
      return [];
    const cause = queueCauseOf(item, botName);
    const { enabled, minReports } = queueSettings.valuesIn(watch.settings);
    const needsCard = enabled && needsAModerator(cause, minReports);
    const digest = createHash("sha256")
      .update(JSON.stringify([cause, decided]))
      .digest("base64");
    const signature = `${digest} ${needsCard}`;
    const known = entries.get(item.id);
    if (known?.signature === signature) return [];
    const wasThere = item.createdAt < watch.subreddit.watchedSince || +startedAt - +item.createdAt > 15 * pace.pollMs;
    const revealed = !known && watch.cutOffAt !== null && item.createdAt <= watch.cutOffAt;
    const backlog = (!watch.readAt && wasThere) || revealed || known?.signature.startsWith(digest) === true;
    return [{ item, watch, known, cause, signature, needsCard, backlog }];
  });
}

async function ingestChange({ store, features }: Services, change: Change, botName: string): Promise<void> {
  const { db } = store;
  const { known, cause, signature, needsCard, backlog, watch } = change;
  const item = await findItem(db, change.item.id);
  if (!item) return;
  const itsCase = needsCard
    ? await openQueueCard(store, { item, cause, known, botName, settings: watch.settings })
    : undefined;
  if (needsCard && !itsCase) return;
  const open = itsCase !== undefined && isOpen(itsCase.state);
  await saveEntry(db, item, known, {
    signature,
    seenAt: backlog ? 0 : Date.now(),
    ...(open && { reportsShown: cause.count }),
  });
  if (!backlog) {
    const subject = cause.filteredBy || cause.count > 0 ? await subjectFor(db, botName, item.id) : undefined;
    if (subject) for (const { onQueuedItem } of features) await onQueuedItem?.(store, subject);
  } else if (
    open &&
    !(await db.selectFrom("cardMessages").select("cardId").where("cardId", "=", itsCase.cardId).executeTakeFirst())
  ) {
    await holdCards(store, [{ source: CASE_CARD, id: itsCase.cardId }], {
      title: `Already waiting in the mod queue of r/${item.subreddit}`,
    });
  }
}

/** Only the item itself tells a deletion from ignored reports, so open cards cost one request between them. */
async function closeDeparted({ store, reddit }: Services, itemIds: string[]): Promise<void> {
  if (itemIds.length === 0) return;
  const open = await withOpenCase(store.db, itemIds);
  const current = await reddit.current(open, "intake");
  await storeItems(store, current);
  const byId = new Map(current.map((item) => [item.id, item]));
  for (const itemId of open) await closeQueueCard(store, itemId, byId.get(itemId));
  await store.db.deleteFrom("queueEntries").where("itemId", "in", itemIds).execute();
}
