import { type RawBuilder, sql } from "kysely";
import { openRows } from "../../pipeline/cards/open-cards.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import type { Services } from "../../pipeline/feature.ts";
import { reachableItems } from "../../pipeline/intake/side-readings.ts";
import { ITEMS_PER_REQUEST } from "../../reddit/reddit.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { closeDeleted } from "./close-deleted.ts";
import { walk } from "./walk.ts";

const REQUESTS_FOR_OPEN_CARDS = 5;

/**
 * Reddit tells nobody of a deletion, so items are read again, 100 to a request. Storing them is what notices it.
 * The lists hold ids as positions, never names.
 */
export async function lookForDeletions(services: Services): Promise<void> {
  const { store, reddit, features } = services;
  const { db } = store;
  const reread = (name: string, requests: number, list: (after: string) => RawBuilder<unknown>): Promise<void> =>
    walk<{ position: string }>(db, {
      name,
      batchSize: ITEMS_PER_REQUEST,
      mostBatches: requests,
      next: async (after, limit) => (await sql<{ position: string }>`${list(after)} limit ${limit}`.execute(db)).rows,
      async visit(rows) {
        const ids = rows.map(({ position }) => position);
        const items = await reddit.current(await reachableItems(services, ids), "intake");
        await storeItems(store, items);
        // An Undo can open a card again after its item was seen deleted.
        const deleted = items.flatMap(({ id, deleted }) => (deleted ? id : []));
        if (deleted.length > 0) await changeCases(store, (store) => closeDeleted(store, features, deleted));
      },
    });

  // A comment's card shows the title of its post, so a post that we hold is read too, and so is a quoted parent or original.
  await reread(
    "open-cards",
    REQUESTS_FOR_OPEN_CARDS,
    (after) => sql`
      with on_cards as (
        select id, post_id, title from items where id in (select item_id from cases where open)
        union all
        select items.id, post_id, null from (${sql.join(openRows(features), sql` union all `)}) as cards
        left join cases on cases.id = cards.id
        join card_items on card_items.card_id = coalesce(cases.card_id, cards.id)
        join items on items.id = card_items.item_id where not deleted
      )
      select id as position from (
        select id from on_cards
        union select id from items where not deleted and id in (select post_id from on_cards where title is not null)
        union select id from items where text_since is not null and id in (select quoted_id from card_contexts)
      ) as wanted where id > ${after} order by id`,
  );
  await reread(
    "off-profile",
    1,
    (after) => sql`
      select id as position from items where off_profile and text_since is not null and id > ${after} order by id`,
  );
  for (const table of features.flatMap(({ erasesOnDeletion }) => erasesOnDeletion ?? []))
    await reread(
      table,
      1,
      (after) => sql`select item_id as position from ${sql.table(table)} where item_id > ${after} order by 1`,
    );
  // A name stays with a score for years. Any one item that is still up tells whether its account is.
  await reread(
    "accounts",
    1,
    (after) => sql`
      select distinct on (author_key) id as position from items
      where author_key > coalesce((select author_key from items where id = ${after}), '')
        and text_since is null and not deleted and subreddit_key in (select key from subreddits where watched)
      order by author_key`,
  );
}
