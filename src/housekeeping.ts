import { forgetOldTexts } from "./checks/campaigns/text-index.ts";
import type { Store } from "./db/store.ts";
import { HOUR } from "./input/durations.ts";
import { housekeepingQueue } from "./jobs/queues.ts";

/** Drops what no check can need any more, and schedules itself again. */
export async function keepHouse({ db, jobs }: Store): Promise<void> {
  await forgetOldTexts(db);
  await jobs.enqueue(db, housekeepingQueue, {}, { delayMs: HOUR });
}
