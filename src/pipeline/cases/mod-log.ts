import { sql } from "kysely";
import { sameName } from "../../input/names.ts";
import { CLOCK_DIFFERENCE_MS, type ModLogEntry } from "../../reddit/reddit.ts";
import type { Db, Store } from "../../store/store.ts";
import { changeCases } from "./case-log.ts";
import { actorOnReddit, outcomeOf } from "./events.ts";
import { type Action, settleAction } from "./settle-action.ts";
import { announceUpdates } from "./updates.ts";
import { followLatestVerdict, type Verdict } from "./verdicts.ts";

type VerdictEntry = Extract<ModLogEntry, { itemId: string }>;

const ENTRIES_PER_TRANSACTION = 500;

/** Stores the log's approvals and removals, also for items not seen yet, and updates the cases that they touch. */
export async function recordModLog(store: Store, newestFirst: readonly ModLogEntry[], botName: string): Promise<void> {
  const verdicts = newestFirst.filter((entry) => "itemId" in entry);
  const oldestFirst = [...new Map(verdicts.map((entry) => [entry.id, entry])).values()].reverse();
  for (let start = 0; start < oldestFirst.length; start += ENTRIES_PER_TRANSACTION) {
    const fresh = await unseen(store.db, oldestFirst.slice(start, start + ENTRIES_PER_TRANSACTION));
    if (fresh.length > 0) await changeCases(store, (locked) => record(locked, fresh, botName));
  }
}

async function record(store: Store, candidates: VerdictEntry[], botName: string): Promise<void> {
  const { db } = store;
  // A poll and a backfill can bring the same entry at the same moment.
  const entries = await unseen(db, candidates);
  if (entries.length === 0) return;
  const itemIds = entries.map(({ itemId }) => itemId);
  const notYetLogged = await actionsNotYetLogged(db, itemIds);

  const holds = await holdsOn(db, itemIds);
  const erased = await erasedForGood(db, itemIds);
  const rows = entries.map((entry) => {
    // Reddit logs all we do under the bot's name. Our own record knows whether a check or a click was behind it.
    const own = sameName(entry.moderator, botName) ? takeLogged(notYetLogged, entry) : undefined;
    const hold = holds.find(
      ({ itemId, actor }) =>
        entry.kind === "removed" && itemId === entry.itemId && sameName(actor.name, entry.moderator),
    );
    const actor = JSON.stringify(own?.actor ?? hold?.actor ?? actorOnReddit(entry.moderator));
    const { id: logId, itemId, kind: outcome, createdAt: at } = entry;
    const why = entry.reason && !erased.has(itemId) && { reason: entry.reason, reasonSince: new Date() };
    return { logId, itemId, outcome, at, actor, undo: own?.undo ?? false, actionId: own?.id ?? null, ...why };
  });
  await db
    .insertInto("verdicts")
    .values(rows)
    .onConflict((conflict) =>
      conflict
        .column("actionId")
        .doUpdateSet({ logId: sql`excluded.log_id`, at: sql`excluded.at`, seq: sql`excluded.seq` }),
    )
    .execute();

  // An echo moves its verdict to Reddit's time. Later actions of ours, whose echo is still to come, must stay after it.
  await sql`
    update verdicts as later set at = greatest(later.at, echoed.at), seq = default
    from verdicts as echoed
    where echoed.log_id = any(${entries.map(({ id }) => id)}) and echoed.action_id is not null
      and later.item_id = echoed.item_id and later.log_id is null and later.id > echoed.id`.execute(db);

  for (const { actionId } of rows) if (actionId) await settleAction(store, actionId, { status: "done" });
  for (const { itemId } of await db.selectFrom("cases").select("itemId").where("itemId", "in", itemIds).execute()) {
    await followLatestVerdict(store, itemId);
  }
  await announceUpdates(store, itemIds);
}

async function unseen(db: Db, entries: VerdictEntry[]): Promise<VerdictEntry[]> {
  const ids = entries.map(({ id }) => id);
  const seen = await db.selectFrom("verdicts").select("logId").where("logId", "in", ids).execute();
  const seenIds = new Set(seen.map(({ logId }) => logId));
  return entries.filter(({ id }) => !seenIds.has(id));
}

/** Those that were deleted, or whose author is forgotten. A reason that quotes one must not be stored afterwards. */
async function erasedForGood(db: Db, itemIds: string[]): Promise<Set<string>> {
  const { rows } = await sql<{ id: string }>`
    select id from items where id = any(${itemIds}) and (deleted or (author is null and text_since is null))`.execute(
    db,
  );
  return new Set(rows.map(({ id }) => id));
}

/** Holds that the mod queue has shown and the log has not. An app's entry for one would pass for a moderator's. */
function holdsOn(db: Db, itemIds: string[]): Promise<Pick<Verdict, "itemId" | "actor">[]> {
  return db
    .selectFrom("verdicts as hold")
    .select(["itemId", "actor"])
    .where("itemId", "in", itemIds)
    .where(sql`actor->>'kind'`, "=", "filter")
    .where("logId", "is", null)
    .where(sql<boolean>`not exists (select from verdicts
      where item_id = hold.item_id and log_id is not null and actor->>'name' = hold.actor->>'name')`)
    .execute();
}

/** Those that surely happened come first, then those that only may have. */
function actionsNotYetLogged(db: Db, itemIds: string[]): Promise<Action[]> {
  return db
    .selectFrom("actions")
    .leftJoin("verdicts", "verdicts.actionId", "actions.id")
    .selectAll("actions")
    .where("actions.itemId", "in", itemIds)
    .where("sentAt", "is not", null)
    .where("logId", "is", null)
    .orderBy(sql`array_position(array['done', 'pending'], status)`)
    .orderBy("createdAt")
    .execute();
}

function takeLogged(actions: Action[], entry: VerdictEntry): Action | undefined {
  const index = actions.findIndex(
    ({ itemId, request, createdAt }) =>
      itemId === entry.itemId &&
      outcomeOf(request.type) === entry.kind &&
      entry.createdAt.getTime() > createdAt.getTime() - CLOCK_DIFFERENCE_MS,
  );
  return index < 0 ? undefined : actions.splice(index, 1)[0];
}
