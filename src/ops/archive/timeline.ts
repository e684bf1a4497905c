import { sql } from "kysely";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { followLatestVerdict } from "../../pipeline/cases/verdicts.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { Db, Store } from "../../store/store.ts";

// The archive's approvals and removals wait in `verdicts` as cancelled, which every reader skips, until their time.

export interface Arrival {
  item: Item;
  /** When it is judged: its own time, and a little later for each item before it in the same second. */
  now: Date;
}

/** Leaves a millisecond between two items, for a removal that comes just after the first. */
const STEP_MS = 2;
const LAST_STEP_MS = 998;

export async function prepareTimeline(db: Db): Promise<void> {
  await sql`create index waiting_verdicts on verdicts (at) where cancelled`.execute(db);
}

export function arrivalsOf(items: readonly Item[], before: Arrival | undefined): Arrival[] {
  let last = before?.now.getTime() ?? Number.NEGATIVE_INFINITY;
  return items.map((item) => {
    last = Math.min(Math.max(+item.createdAt, last + STEP_MS), +item.createdAt + LAST_STEP_MS);
    return { item, now: new Date(last) };
  });
}

/** Where an item has both and the times do not tell, the approval is taken to have restored it. */
export async function scheduleVerdicts(db: Db, arrivals: readonly Arrival[]): Promise<void> {
  const asked = JSON.stringify(arrivals.map(({ item, now }) => ({ id: item.id, written: item.createdAt, now })));
  await sql`
    insert into verdicts (item_id, outcome, actor, undo, cancelled, at)
    select id, outcome, actor, false, true,
      case when at is null then now + interval '1 millisecond' else greatest(at, written) end
    from json_to_recordset(${asked}) as asked(id text, written timestamptz, now timestamptz)
      join archive_verdicts on item_id = id
    order by now, outcome desc`.execute(db);
}

/** The time of the first approval up to `until` that takes back a removal. */
export async function nextRestoration(db: Db, after: Date, until: Date): Promise<Date | undefined> {
  const { rows } = await sql<{ at: Date | null }>`
    select min(at) as at from verdicts
    where cancelled and at > ${after} and at <= ${until} and outcome = 'approved'
      and exists (select from verdicts as other where other.item_id = verdicts.item_id and other.outcome = 'removed')`.execute(
    db,
  );
  return rows[0]?.at ?? undefined;
}

/** Lets the verdicts up to this time count while `look` runs, which is given their items. No case hears of them. */
export async function lookingAhead<T>(db: Db, until: Date, look: (itemIds: string[]) => Promise<T>): Promise<T> {
  const { rows } = await sql<{ id: string; itemId: string }>`
    update verdicts set cancelled = false where cancelled and at <= ${until} returning id, item_id`.execute(db);
  const seen = await look([...new Set(rows.map(({ itemId }) => itemId))]);
  if (rows.length > 0)
    await sql`update verdicts set cancelled = true where id = any(${rows.map(({ id }) => id)})`.execute(db);
  return seen;
}

/** Lets the verdicts up to this time count for good, and closes the cases that they decide. */
export async function advanceTo(store: Store, time: Date): Promise<void> {
  const { rows } = await sql<{ itemId: string }>`
    with due as (update verdicts set cancelled = false where cancelled and at <= ${time} returning item_id)
    select distinct item_id from due join cases using (item_id)`.execute(store.db);
  if (rows.length === 0) return;
  await changeCases(store, async (store) => {
    for (const { itemId } of rows) await followLatestVerdict(store, itemId);
  });
}
