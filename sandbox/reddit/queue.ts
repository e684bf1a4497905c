import type { Thing } from "./model.ts";
import type { Store } from "./store.ts";

export function awaitsReview(thing: Thing): boolean {
  if (thing.deleted) return false;
  if (thing.removedBy !== null) return thing.filtered || thing.removedBy === true;
  return !thing.ignoresReports && thing.modReports.length + thing.userReports.length > 0;
}

/** The mod queue looks only at items that have been flagged, so that its cost does not grow with the subreddit. */
export function flag(store: Store, thing: Thing): void {
  if (!thing.wasFlagged) store.subreddit(thing.subreddit).flagged.add(thing, thing.createdAt, thing.arrival);
  thing.wasFlagged = true;
}

/** Users' reports with the same reason are counted together. */
export function fileReport(store: Store, thing: Thing, reason: string | null, moderator?: string): void {
  const same = thing.userReports.find(([given]) => given === reason);
  if (moderator) thing.modReports.push([reason, store.ensureAccount(moderator).name]);
  else if (same) same[1] += 1;
  else thing.userReports.push([reason, 1]);
  flag(store, thing);
}
