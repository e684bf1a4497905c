import { sql } from "kysely";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import type { Outcome } from "../../pipeline/cases/events.ts";
import { followLatestVerdict } from "../../pipeline/cases/verdicts.ts";
import type { Services } from "../../pipeline/feature.ts";
import { notifyFeatures } from "../../pipeline/judging/changed-items.ts";
import { handOver } from "../../pipeline/judging/handover.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { Db } from "../../store/store.ts";
import type { OfflineServices } from "./setting-up.ts";

// The archive's approvals and removals wait in `verdicts` as cancelled, which every reader skips, until their time.

export interface Arrival {
  item: Item;
  /** When it is judged: its own time, and a little later for each item before it in the same second. */
  now: Date;
}

type Revealed = { id: string; itemId: string };

/** Leaves a millisecond between two items, for a removal that comes just after the first. */
const STEP_MS = 2;
const LAST_STEP_MS = 998;

export function arrivalsOf(items: readonly Item[], before: Arrival | undefined): Arrival[] {
  let last = before?.now.getTime() ?? Number.NEGATIVE_INFINITY;
  return items.map((item) => {
    last = Math.min(Math.max(+item.createdAt, last + STEP_MS), +item.createdAt + LAST_STEP_MS);
    return { item, now: new Date(last) };
  });
}

/** Where an item has both and the times do not tell, the approval is taken to have restored it. */
export async function scheduleVerdicts(db: Db, arrivals: readonly Arrival[]): Promise<void> {
  const asked = JSON.stringify(arrivals.map(({ item, now }) => ({ id: item.id, now })));
  await sql`
    insert into verdicts (item_id, outcome, actor, undo, cancelled, at)
    select id, outcome, actor, false, true,
      case when at is null then now + interval '1 millisecond' else greatest(at, now) end
    from json_to_recordset(${asked}) as asked(id text, now timestamptz)
      join archive_verdicts on item_id = id
    order by now, outcome desc`.execute(db);
}

/** Lets the verdicts up to this time count while `look` runs. No case hears of them, and features only of removals. */
export async function lookingAhead<T>(services: Services, until: Date, look: () => Promise<T>): Promise<T> {
  const { db } = services.store;
  const reveal = async (outcome: Outcome): Promise<Revealed[]> =>
    (
      await sql<Revealed>`
        update verdicts set cancelled = false where cancelled and at <= ${until} and outcome = ${outcome}
        returning id, item_id`.execute(db)
    ).rows;
  const removals = await reveal("removed");
  await tellFeatures(services, removals);
  // A check can leave out a later removal, but cannot bring back what a later approval has erased.
  const ids = [...removals, ...(await reveal("approved"))].map(({ id }) => id);
  const seen = await look();
  if (ids.length > 0) await sql`update verdicts set cancelled = true where id = any(${ids})`.execute(db);
  return seen;
}

/** Moves the present on. It stops wherever a card may close, since copies that are still up a while later get another. */
export async function advanceTo(services: OfflineServices, time: Date): Promise<void> {
  const { store, clock } = services;
  do {
    const { rows } = await sql<{ at: Date }>`
      select at from verdicts where cancelled and at <= ${time}
        and exists (select from cases where item_id = verdicts.item_id and open offset 0)
      order by at limit 1`.execute(store.db);
    clock.now = Math.min(+(rows[0]?.at ?? time), ...clock.handovers.map(({ dueAt }) => dueAt));
    await applyVerdicts(services, new Date(clock.now));
    const due = clock.handovers.filter(({ dueAt }) => dueAt <= clock.now);
    clock.handovers = clock.handovers.filter(({ dueAt }) => dueAt > clock.now);
    for (const { job } of due) await handOver(services, job);
  } while (clock.now < +time);
}

/** Lets the verdicts up to this time count for good, and closes the cases that they decide. */
async function applyVerdicts(services: Services, time: Date): Promise<void> {
  const { rows } = await sql<{ itemId: string; hasCase: boolean; everApproved: boolean }>`
    update verdicts as due set cancelled = false where cancelled and at <= ${time}
    returning item_id, exists (select from cases where item_id = due.item_id) as has_case,
      exists (select from verdicts where item_id = due.item_id and outcome = 'approved') as ever_approved`.execute(
    services.store.db,
  );
  for (const { itemId } of rows.filter(({ hasCase }) => hasCase))
    await changeCases(services.store, (store) => followLatestVerdict(store, itemId));
  await tellFeatures(
    services,
    rows.filter(({ everApproved }) => everApproved),
  );
}

async function tellFeatures(services: Services, changed: readonly { itemId: string }[]): Promise<void> {
  if (changed.length > 0)
    await notifyFeatures(services, { itemIds: [...new Set(changed.map(({ itemId }) => itemId))] });
}
