import type { Selectable } from "kysely";
import { sameName } from "../../input/names.ts";
import { type Item, redditNow } from "../../reddit/reddit.ts";
import { insertNew } from "../../store/db/db.ts";
import { isOutdatedApproval } from "../../store/items/item-changes.ts";
import { findItem, type StoredItem } from "../../store/items/stored-items.ts";
import type { Db, Store } from "../../store/store.ts";
import { appendEvent, loadCase } from "./case-log.ts";
import { type Actor, actorOnReddit, isPerson } from "./events.ts";
import type { VerdictsTable } from "./tables.ts";
import { announceUpdates } from "./updates.ts";

/** An approval or removal of an item, from the mod log or from our own outbox. The latest one holds. */
export type Verdict = Selectable<VerdictsTable>;

export function latestVerdict(db: Db, itemId: string): Promise<Verdict | undefined> {
  return db
    .selectFrom("verdicts")
    .selectAll()
    .where("itemId", "=", itemId)
    .where("cancelled", "=", false)
    .orderBy("at", "desc")
    .orderBy("seq", "desc")
    .limit(1)
    .executeTakeFirst();
}

/** `untouched` is up, and approved by no person. */
export type Standing = { state: "untouched" | "deleted" } | { state: "removed" | "approved"; by: Actor };

/** Without a verdict, it goes by the item's own `removedBy` and `approvedBy`. */
export function standingOf(item: Item, latest: Verdict | undefined): Standing {
  if (item.deleted) return { state: "deleted" };
  const name = item.removedBy ?? item.approvedBy;
  const by = latest?.actor ?? (name === null ? undefined : actorOnReddit(name));
  const state = latest?.outcome ?? (item.removedBy === null ? "approved" : "removed");
  return by && (state === "removed" || isPerson(by)) ? { state, by } : { state: "untouched" };
}

/** For a check that judges what an item says: an approval of an earlier text is none. */
export function standingOfText(item: StoredItem, latest: Verdict | undefined): Standing {
  const standing = standingOf(item, latest);
  const outdated = standing.state === "approved" && isOutdatedApproval(item, latest?.at ?? item.approvedAt);
  return outdated ? { state: "untouched" } : standing;
}

export function isRevisedSince({ revisedAt }: StoredItem, verdict: Verdict | undefined): boolean {
  return revisedAt !== null && revisedAt > (verdict?.at ?? revisedAt);
}

/** Brings an item's case in line with its latest verdict, in whatever order they arrived. Only inside `changeCases`. */
export async function followLatestVerdict(store: Store, itemId: string): Promise<void> {
  const current = await loadCase(store.db, "itemId", itemId);
  const verdict = current && (await latestVerdict(store.db, itemId));
  if (!verdict || verdict.id === current.state.verdictId) return;
  const { id: verdictId, outcome, actor: by, undo } = verdict;
  // The mod log can tell of an approval after we have seen the edit that followed it.
  const item = outcome === "approved" && by.kind === "reddit" && (await findItem(store.db, itemId));
  const outdated = item && isOutdatedApproval(item, verdict.at) && { outdated: true as const };
  await appendEvent(store, current, { type: "verdict", verdictId, outcome, by, undo, ...outdated });
}

/** A verdict of our own, as of now. Only inside `changeCases`. */
export async function recordVerdict(
  store: Store,
  verdict: Omit<Verdict, "id" | "seq" | "at" | "logId" | "cancelled" | "reason" | "reasonSince">,
): Promise<void> {
  // Our clock may lag Reddit's, but what we have just done is still the latest thing we know of.
  const latest = await latestVerdict(store.db, verdict.itemId);
  const at = new Date(Math.max(redditNow().getTime(), latest?.at.getTime() ?? 0));
  await insertNew(store.db, "verdicts", [{ ...verdict, actor: JSON.stringify(verdict.actor), at }]);
  await followLatestVerdict(store, verdict.itemId);
}

/** Lets the verdict before the latest hold again. Only inside `changeCases`. */
export async function cancelLatestVerdict(store: Store, itemId: string): Promise<void> {
  const latest = await latestVerdict(store.db, itemId);
  if (latest) await store.db.updateTable("verdicts").set({ cancelled: true }).where("id", "=", latest.id).execute();
  await followLatestVerdict(store, itemId);
  await announceUpdates(store, [itemId]);
}

/** For an item that a filter holds back. Reddit's own writes no log entry, and AutoModerator's may be yet to come. */
export async function assumeFiltered(store: Store, { id: itemId, createdAt: at }: Item, by: Actor): Promise<void> {
  if (!(await latestVerdict(store.db, itemId))) {
    await insertNew(store.db, "verdicts", [{ itemId, at, outcome: "removed", actor: JSON.stringify(by), undo: false }]);
  }
  await followLatestVerdict(store, itemId);
}

/**
 * For an item that was removed and still in the mod queue at `readAt`. The mod log shows an app's hold as it shows a
 * moderator's removal, so only the queue can say that it waits for a person. Only inside `changeCases`.
 */
export async function recordHold(store: Store, item: Item, name: string, readAt: Date): Promise<void> {
  const latest = await latestVerdict(store.db, item.id);
  if (latest && (latest.actor.kind === "filter" ? latest.outcome === "removed" : latest.at >= readAt)) return;
  const misread = latest?.outcome === "removed" && sameName(latest.actor.name, name);
  if (misread) await store.db.updateTable("verdicts").set({ cancelled: true }).where("id", "=", latest.id).execute();
  const actor = JSON.stringify({ kind: "filter", name });
  await insertNew(store.db, "verdicts", [
    { itemId: item.id, at: latest?.at ?? item.createdAt, outcome: "removed", actor, undo: false },
  ]);
  await followLatestVerdict(store, item.id);
  await announceUpdates(store, [item.id]);
}
