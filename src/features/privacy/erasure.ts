import { type Expression, type SqlBool, sql } from "kysely";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import type { Services } from "../../pipeline/feature.ts";
import { IS_JUDGED } from "../../pipeline/judging/queues.ts";
import { OVERDUE, REREAD_KEPT_MS } from "../../store/items/text-retention.ts";
import type { Db, Store } from "../../store/store.ts";
import { closeDeleted } from "./close-deleted.ts";
import { eraseNotes } from "./erase-notes.ts";
import { blankItems, eraseAged, eraseEverywhere } from "./erase-text.ts";
import { eraseUser, type Locked } from "./erase-user.ts";
import { eraseFindings, eraseReasons, eraseRequests } from "./quotations.ts";
import { cardsShowing, redraw } from "./redraws.ts";
import { loadRetention } from "./retention.ts";

/** Small enough that a click never waits long for the cases lock. */
const BATCH = 200;
const MOST_BATCHES = 25;

/** One round: erases what has been seen deleted, and what has been kept for long enough. It asks Reddit nothing. */
export async function eraseWhatIsDue({ store, features }: Services): Promise<void> {
  const { text: expired } = await loadRetention(store.db);
  const locked: Locked = (work) => changeCases(store, ({ db }) => work(db));

  await inBatches(store, sql`text_since = ${OVERDUE} and deleted`, async (store, ids) => {
    await closeDeleted(store, features, ids);
    await redraw(store.db, await eraseEverywhere(store.db, features, ids), "deleted");
  });
  const gone = await sql<{ name: string }>`
    select distinct author_key as name from items where account_gone and author_key is not null
    limit ${MOST_BATCHES}`.execute(store.db);
  for (const { name } of gone.rows) await eraseUser(locked, features, name, { textToo: false });

  const aged = sql<boolean>`${expired("textSince", "subredditKey")} and not deleted and ${IS_JUDGED}`;
  await inBatches(store, aged, async ({ db }, ids) => redraw(db, await eraseAged(db, features, ids), "aged"));
  const rereadExpired = sql<boolean>`text_since is null and loaned_at < ${new Date(Date.now() - REREAD_KEPT_MS)}`;
  await inBatches(store, rereadExpired, ({ db }, ids) => blankItems(db, ids));

  // Texts that were written after their item was erased, or were skipped then, expire by their own time.
  await eraseRequests(store.db, expired("textSince", "subreddit"), BATCH);
  await locked(async (db) => {
    for (const { eraseExpired } of features) await redraw(db, (await eraseExpired?.(db, expired, BATCH)) ?? [], "aged");
    const changed = await eraseFindings(db, features, expired("caseEvents.at", "subredditKey"), BATCH);
    changed.push(...(await eraseReasons(db, expired("reasonSince", "subredditKey"), BATCH * MOST_BATCHES)));
    if (changed.length > 0) await redraw(db, await cardsShowing(db, "text", changed), "aged");
    const onNoCard = sql`not exists (select from card_contexts where author_key = author_notes.author_key)`;
    await redraw(db, await eraseNotes(db, sql`${expired("readAt", "subreddit")} or ${onNoCard}`), "aged");
  });
}

async function inBatches(
  store: Store,
  due: Expression<SqlBool>,
  erase: (store: Store, itemIds: string[]) => Promise<unknown>,
): Promise<void> {
  const items = (db: Db) => db.selectFrom("items").select("id").where(due);
  for (let batch = 0; batch < MOST_BATCHES; batch++) {
    const found = (await items(store.db).limit(BATCH).execute()).map(({ id }) => id);
    if (found.length === 0) return;
    await changeCases(store, async (store) => {
      // A new report may have given one of them a new period meanwhile.
      const still = await items(store.db).where("id", "in", found).orderBy("id").forNoKeyUpdate().execute();
      const ids = still.map(({ id }) => id);
      if (ids.length > 0) await erase(store, ids);
    });
    if (found.length < BATCH) return;
  }
}
