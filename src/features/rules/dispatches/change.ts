import { spelledDuration } from "../../../input/durations.ts";
import type { PollSource } from "../facts.ts";

/** Items are to come back to the rules. */
export interface NewDispatch {
  type: "dispatch";
  itemIds: string[];
  delayMs: number;
  identifier?: string;
  goto?: string;
  /** About others that wait for the same item, with the same identifier if this has one. */
  onExisting: "skip" | "replace" | "ignore";
  cancelOn: PollSource[];
  /** How late it may be. Absent for no limit. */
  toleranceMs?: number;
}

export interface Cancellation {
  type: "cancel";
  /** Absent for every item of the subreddit. */
  itemIds?: string[];
  /** Absent for any. Null stands for none. */
  identifiers?: (string | null)[];
}

export type DispatchChange = NewDispatch | Cancellation;

/** What a change does to the dispatches that wait for one item. */
export function effectOn<Waiting extends { identifier: string | null }>(
  change: DispatchChange,
  itemId: string,
  waiting: readonly Waiting[],
): { cancels: Waiting[]; adds: boolean } {
  if (change.itemIds && !change.itemIds.includes(itemId)) return { cancels: [], adds: false };
  const named =
    change.type === "cancel" ? change.identifiers : change.identifier === undefined ? undefined : [change.identifier];
  const meant = waiting.filter(({ identifier }) => named?.includes(identifier) ?? true);
  if (change.type === "cancel") return { cancels: meant, adds: false };
  return {
    cancels: change.onExisting === "replace" ? meant : [],
    adds: change.onExisting !== "skip" || meant.length === 0,
  };
}

/** Like `look at it again in 15 minutes`. */
export function describeChange(change: DispatchChange, ownItemId: string): string {
  const what = change.itemIds?.map((id) => (id === ownItemId ? "it" : "its post")).join(" and ") ?? "any item";
  return change.type === "cancel"
    ? `cancel what is dispatched for ${what}`
    : `look at ${what} again in ${spelledDuration(change.delayMs)}`;
}
