import { type RawBuilder, sql } from "kysely";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { HAS_WAITING_ACTION } from "../../pipeline/cases/request-action.ts";
import { cardSourcesOf, type Services } from "../../pipeline/feature.ts";
import { forgetOldWikiPages } from "../../store/subreddits/wiki-pages.ts";
import { loadRetention } from "./retention.ts";
import { walk } from "./walk.ts";

const BATCH = 200;
const MOST_BATCHES = 50;
/** A poll reads a whole page however old it is, and would store a pruned item anew, text and all. */
const STILL_LISTED = 200;

const IS_QUEUED = sql`exists (
  select from queue_entries join queue_readings using (subreddit) join subreddits on key = subreddit
  where item_id = items.id and watched)`;

/** One round of deleting what is older than `privacy.keepHistory` and that nothing needs. */
export async function prune({ store, features }: Services): Promise<void> {
  const { db } = store;
  const { history: expired, stored } = await loadRetention(db);

  async function remove(table: string, which: RawBuilder<unknown>, { from = sql``, lock = false } = {}): Promise<void> {
    const target = sql.table(table);
    const statement = sql`delete from ${target}
      where ctid = any(array(select ${target}.ctid from ${target} ${from} where ${which} limit ${BATCH}))`;
    for (let batch = 0; batch < MOST_BATCHES; batch++) {
      const done = await (lock ? changeCases(store, ({ db }) => statement.execute(db)) : statement.execute(db));
      if (Number(done.numAffectedRows) < BATCH) return;
    }
  }
  const isDrawable = (table: string): RawBuilder<unknown> => {
    const id = sql.ref(`${table}.cardId`);
    const sources = cardSourcesOf(features).map(
      ({ table }) => sql`exists (select from ${sql.table(table)} as source where source.id = ${id})`,
    );
    return sql`(exists (select from cases where card_id = ${id})
      or exists (select from case_events where event->>'earlierCardId' = ${id}::text) or ${sql.join(sources, sql` or `)})`;
  };
  const itsItem = sql`join items on items.id = item_id`;

  // These hold users' text, so they go before anything that could fail.
  await forgetOldWikiPages(db);
  for (const { prune } of features) await prune?.({ db, expired, remove });
  await remove(
    "cases",
    sql`${expired("openedAt", "subredditKey")} and text_since is null and not ${IS_QUEUED}
      and not exists (select from actions where case_id = cases.id and status = 'pending')
      and not exists (select from case_events where case_id = cases.id and not ${expired("at", "subredditKey")})`,
    { from: itsItem, lock: true },
  );
  await remove("cardItems", sql`not ${isDrawable("cardItems")}`);
  await remove("cardContexts", sql`not ${isDrawable("cardContexts")}`);
  await remove("measurements", expired("measuredAt", "subredditKey"), { from: itsItem });
  await remove(
    "actions",
    sql`${expired("createdAt", "subreddit")} and case_id is null and status <> 'pending'
      and not ${isDrawable("actions")}`,
  );

  const kept = features.map(({ keepsItems }) => sql`(${keepsItems?.(stored) ?? sql`false`})`);
  // Counted from the last poll, which may be long ago: intake takes what is up to three days older for new.
  const mayBeListed = sql`created_at > least(posts_read_at, comments_read_at) - interval '4 days' or not exists (
    select from items as later
    where (later.subreddit_key, later.kind) = (items.subreddit_key, items.kind) and later.created_at > items.created_at
    offset ${STILL_LISTED})`;
  await walk<{ position: string }>(db, {
    name: "items",
    batchSize: BATCH,
    mostBatches: MOST_BATCHES,
    next: (after, limit) =>
      db.selectFrom("items").select("id as position").where("id", ">", after).orderBy("id").limit(limit).execute(),
    async visit(rows) {
      // What came from a profile, from a subreddit that was never watched, is of no use without its text.
      const unneeded = (ids: string[]): RawBuilder<{ id: string }> => sql`
        select id from items left join subreddits on key = subreddit_key
        where id = any(${ids}) and text_since is null and loaned_at is null and not account_gone and case
          when key is not null and not ${expired("createdAt", "subredditKey")} then false
          when exists (select from cases where item_id = items.id) then false
          when exists (select from card_items where item_id = items.id) or ${HAS_WAITING_ACTION} or ${IS_QUEUED} then false
          when watched then not (${sql.join(kept, sql` or `)}) and not (${mayBeListed})
          else true end`;
      const found = (await unneeded(rows.map(({ position }) => position)).execute(db)).rows.map(({ id }) => id);
      if (found.length === 0) return;
      await changeCases(store, ({ db }) =>
        sql`
          with pruned as (
            delete from items where id in (${unneeded(found)} order by id for update of items skip locked) returning id)
          delete from verdicts where item_id in (select id from pruned) and ${expired("at")}`.execute(db),
      );
    },
  });
  // The mod log also tells of items that were never stored.
  await walk<{ position: string }>(db, {
    name: "verdicts",
    batchSize: BATCH,
    mostBatches: MOST_BATCHES,
    next: (after, limit) =>
      db
        .selectFrom("verdicts")
        .select("id as position")
        .where("id", ">", after || "0")
        .orderBy("id")
        .limit(limit)
        .execute(),
    visit: (rows) =>
      remove(
        "verdicts",
        sql`id = any(${rows.map(({ position }) => position)}) and ${expired("at")}
          and not exists (select from items where items.id = item_id)`,
      ),
  });

  await remove("authorHistories", sql`fetched_at < now() - interval '7 days'`);
  await remove("accounts", sql`read_at < now() - interval '7 days'`);
  await remove("unreadableEntries", expired("seenAt"));
  await remove("settingDrafts", expired("createdAt"));
  await remove("notices", sql`${expired("raisedAt")} and (topic is null or ${expired("resolvedAt")})`);

  // These rows are what keeps a card from being posted again, so they go only after what it is drawn from.
  await remove("heldCards", sql`${expired("grownAt")} and not ${isDrawable("heldCards")}`, {
    from: sql`join summaries as its on its.id = summary_id`,
  });
  await remove(
    "summaries",
    sql`${expired("grownAt")} and not exists (select from held_cards where summary_id = summaries.id)`,
  );
  await remove("cardMessages", sql`${expired("attemptedAt")} and not ${isDrawable("cardMessages")}`);
}
