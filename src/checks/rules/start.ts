import type { Action } from "../../cases/settlement.ts";
import type { Store } from "../../db/store.ts";
import type { Db } from "../../db/tables.ts";
import { SECOND } from "../../input/durations.ts";
import { rulesQueue } from "../../jobs/queues.ts";
import type { Subject } from "../check.ts";
import { type Arrival, sourcesFor } from "./sources.ts";
import { rulesInForce } from "./versions.ts";

/** Rules may need Reddit's answers, so they have a queue of their own and keep no other check waiting. */
export async function startRules(
  { db, jobs }: Store,
  { item, subreddit, settings, now }: Subject,
  arrival: Arrival,
): Promise<void> {
  const inForce = await rulesInForce(db, subreddit.key, settings);
  const sources = inForce ? sourcesFor(inForce.rules, item.kind, arrival) : [];
  for (const delayS of new Set(sources.map(({ delayUntil }) => delayUntil))) {
    const delayMs = delayS && Math.max(0, item.createdAt.getTime() + delayS * SECOND - now.getTime());
    await jobs.enqueue(
      db,
      rulesQueue,
      { itemId: item.id, arrival, delayS, dueAt: now.getTime() + delayMs, refresh: delayMs > 0 },
      { delayMs },
    );
  }
}

/** A waiting action falls when the rules that asked for it are replaced or switched off. */
export async function areRulesUnchanged(db: Db, { subreddit, settings }: Subject, action: Action): Promise<boolean> {
  const inForce = await rulesInForce(db, subreddit.key, settings);
  return inForce !== undefined && inForce.version.setAt <= action.createdAt;
}
