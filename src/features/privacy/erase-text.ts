import { sql } from "kysely";
import type { Feature } from "../../pipeline/feature.ts";
import type { Db } from "../../store/db/db.ts";
import {
  NO_TEXT,
  REREAD_KEPT_MS,
  REREAD_NOTED_AFTER_MS,
  traitsWithoutText,
  withoutReasons,
} from "../../store/items/text-retention.ts";
import type { CardRef } from "../../store/jobs/queues.ts";
import { eraseNotes } from "./erase-notes.ts";
import { eraseQuotations } from "./quotations.ts";
import { cardsShowing } from "./redraws.ts";

// All of this runs in a transaction that holds the cases lock. The cards that are returned have to be drawn again.

/** For items that have been deleted, or whose author is forgotten: their text goes with every copy of it. */
export async function eraseEverywhere(
  db: Db,
  features: readonly Feature[],
  itemIds: readonly string[],
): Promise<CardRef[]> {
  await blankItems(db, itemIds);
  await sql`update items set link_keys = '{}' where id = any(${itemIds}) and link_keys <> '{}'`.execute(db);
  const quoting = await eraseQuotations(db, features, itemIds, true);
  const { rows: comments } = await sql<{ id: string }>`
    update items set title = null where id in (
      select id from items where kind = 'comment' and title is not null and post_id = any(${itemIds})
      order by id for no key update)
    returning id`.execute(db);
  await blankOwnComments(db, itemIds);
  // A mod note on a user may quote any of their items.
  const noted = await eraseNotes(db, sql`author_key in (select author_key from items where id = any(${itemIds}))`);
  return [...noted, ...(await cardsShowing(db, "text", [...itemIds, ...quoting, ...comments.map(({ id }) => id)]))];
}

/** For items whose time is up. One that a check has just read again stays for `REREAD_KEPT_MS`, unquoted. */
export async function eraseAged(db: Db, features: readonly Feature[], itemIds: readonly string[]): Promise<CardRef[]> {
  const { rows } = await sql<{ id: string; justReread: boolean | null }>`
    update items set text_since = null where id = any(${itemIds})
    returning id, loaned_at > ${new Date(Date.now() - REREAD_KEPT_MS)} as just_reread`.execute(db);
  const unneeded = rows.flatMap(({ id, justReread }) => (justReread ? [] : id));
  await blankItems(db, unneeded);
  await eraseQuotations(db, features, itemIds, false);
  return cardsShowing(db, "text", itemIds);
}

/** The poll stores the bot's comments like any other, and their templates may have quoted or named the author. */
export async function blankOwnComments(db: Db, itemIds: readonly string[]): Promise<void> {
  const { rows } = await sql<{ id: string }>`
    select created->>'id' as id from actions where created is not null
      and (item_id = any(${itemIds}) or case_id = any(array(select id from cases where item_id = any(${itemIds}))))
  `.execute(db);
  const commentIds = rows.map(({ id }) => id);
  await blankItems(db, commentIds);
}

export async function blankItems(db: Db, itemIds: readonly string[]): Promise<void> {
  if (itemIds.length === 0) return;
  const ids = sql<string>`any(${itemIds})`;
  const items = await db
    .selectFrom("items")
    .select(["id", "authorKey", "traits"])
    .where("id", "=", ids)
    .orderBy("id")
    .forNoKeyUpdate()
    .execute();
  const blanks = JSON.stringify(items.map(({ id, traits }) => ({ id, traits: traitsWithoutText(traits) })));
  await db
    .updateTable("items")
    .from(sql<{ id: string }>`json_to_recordset(${blanks})`.as<"blank">(sql`blank (id text, traits jsonb)`))
    .set({ ...NO_TEXT, textSince: null, rereadAt: null, traits: sql`blank.traits` })
    .whereRef("items.id", "=", "blank.id")
    .execute();

  const entries = await db.selectFrom("queueEntries").selectAll().where("itemId", "=", ids).execute();
  for (const { itemId, sightings } of entries) {
    const blank = JSON.stringify(sightings.map(({ at, reports }) => ({ at, reports: withoutReasons(reports) })));
    await db.updateTable("queueEntries").set({ sightings: blank }).where("itemId", "=", itemId).execute();
  }

  // A history with blanks in it must be fetched again. All that a younger one lists was read too lately to be erased.
  await db
    .updateTable("authorHistories")
    .set({ depth: 0, complete: false, bookmark: null })
    .where("authorKey", "=", sql<string>`any(${items.map(({ authorKey }) => authorKey)})`)
    .where("fetchedAt", "<", new Date(Date.now() - REREAD_KEPT_MS + REREAD_NOTED_AFTER_MS))
    .where("depth", ">", 0)
    .execute();
}
