import { PgBoss } from "pg-boss";
import type { PlatformName } from "../chat/platform.ts";
import type { Log } from "../log.ts";
import { allQueues, cardQueue } from "./queues.ts";

/** The pauses soon reach two minutes, so these last about an hour and a day. A card has a chat's outage to sit out. */
const RETRY_LIMITS = { usual: 35, card: 720 };

const QUEUE_OPTIONS = {
  notify: true,
  retryDelay: 1,
  retryBackoff: true,
  retryDelayMax: 120,
  // A dead process's jobs are noticed by their missing heartbeat, long before they expire.
  heartbeatSeconds: 10,
  deleteAfterSeconds: 3600,
  // By default, a job that has waited for two weeks is deleted.
  retentionSeconds: 10 * 365 * 86_400,
};

/** Starts pg-boss, which migrates its own schema, and brings its queues in line with ours. */
export async function openJobQueue(url: string, platforms: readonly PlatformName[], log: Log): Promise<PgBoss> {
  const boss = new PgBoss({
    connectionString: url,
    max: 4,
    useListenNotify: true,
    schedule: false,
    superviseIntervalSeconds: 5,
    monitorIntervalSeconds: 5,
    maintenanceIntervalSeconds: 3600,
  });
  boss.on("error", (error) => log.warn({ reason: error.message }, "The job queue cannot reach the database"));
  await boss.start();
  const existing = await boss.getQueues();
  for (const { name, chain } of allQueues(platforms)) {
    const forCards = platforms.some((platform) => cardQueue(platform).name === name);
    const options = { ...QUEUE_OPTIONS, retryLimit: RETRY_LIMITS[forCards ? "card" : "usual"] };
    const found: Record<string, unknown> = { ...existing.find((queue) => queue.name === name) };
    if (!found.name) await boss.createQueue(name, { ...options, policy: chain ? "short" : "standard" });
    else if (Object.entries(options).some(([key, value]) => found[key] !== value))
      await boss.updateQueue(name, options);
  }
  return boss;
}
