import { SECOND } from "../../input/durations.ts";
import { loadCase } from "../../pipeline/cases/case-log.ts";
import type { Subject } from "../../pipeline/check.ts";
import type { Services } from "../../pipeline/feature.ts";
import type { ItemChange } from "../../store/items/item-changes.ts";
import type { Queue } from "../../store/jobs/queues.ts";
import type { SettingValues } from "../../store/settings/section.ts";
import type { Db, Store } from "../../store/store.ts";
import { type Arrival, sourcesFor } from "./sources.ts";
import { rulesInForce } from "./versions.ts";

export interface RulesJob {
  itemId: string;
  arrival: "new" | "queue";
  /** Sources with different delays each bring the item by themselves. */
  delayS: number;
  /** When it was first to run, in epoch milliseconds. */
  dueAt: number;
  /** It has waited, so the item may have changed. */
  refresh: boolean;
  /** With `refresh`: since when it has had to wait for Reddit. The time that Modroom was stopped does not count. */
  begunAt?: number;
  /** Set when the item comes back because it has changed. */
  change?: ItemChange;
  /** It has been put back for want of requests. */
  throttled?: boolean;
}

/** New items for which no source has a delay. */
export interface ScreenJob {
  itemIds: string[];
  dueAt: number;
}

export const rulesQueue: Queue<RulesJob> = { name: "rules", workers: 3 };
export const screenQueue: Queue<ScreenJob> = { name: "rules-screen", workers: 2 };

/** Rules may need Reddit's answers, so they have a queue of their own and keep no other check waiting. */
export async function startRules(store: Store, subjects: readonly Subject[], arrival: Arrival): Promise<void> {
  const inForce = await Promise.all(
    subjects.map(({ subreddit, settings }) => rulesInForce(store.db, subreddit.key, settings)),
  );
  const itemIds: string[] = [];
  for (const [at, subject] of subjects.entries()) {
    const rules = inForce[at]?.rules;
    const sources = rules ? sourcesFor(rules, subject.item.kind, arrival) : [];
    for (const delayS of new Set(sources.map(({ delayUntil }) => delayUntil))) {
      if (arrival === "new" && delayS === 0) itemIds.push(subject.item.id);
      else await queueRun(store, subject, arrival, delayS);
    }
  }
  if (itemIds.length > 0) await store.jobs.enqueue(store.db, screenQueue, { itemIds, dueAt: Date.now() });
}

/** Takes items through the rules again. Only a new text can make a finding; any change can end one. */
export async function restartRules(
  { store: { db, jobs } }: Services,
  subjects: readonly Subject[],
  change: ItemChange,
): Promise<void> {
  for (const { item, subreddit, settings, now } of subjects) {
    if (!(await rulesInForce(db, subreddit.key, settings))) continue;
    if (change === "other" && !(await loadCase(db, "itemId", item.id))) continue;
    const job = { itemId: item.id, arrival: "new", delayS: 0, dueAt: +now, refresh: false, change } as const;
    await jobs.enqueue(db, rulesQueue, job);
  }
}

function queueRun({ db, jobs }: Store, { item, now }: Subject, arrival: Arrival, delayS: number): Promise<void> {
  const delayMs = delayS && Math.max(0, item.createdAt.getTime() + delayS * SECOND - now.getTime());
  const job = { itemId: item.id, arrival, delayS, dueAt: now.getTime() + delayMs, refresh: delayMs > 0 };
  return jobs.enqueue(db, rulesQueue, job, { delayMs });
}

export async function readsModQueue(db: Db, subreddit: string, settings: SettingValues): Promise<boolean> {
  const rules = (await rulesInForce(db, subreddit, settings))?.rules;
  // Only the queue tells a filter's hold from a removal.
  if (rules?.usesScore) return true;
  return (["post", "comment"] as const).some((kind) => rules && sourcesFor(rules, kind, "queue").length > 0);
}
