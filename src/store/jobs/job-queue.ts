import { sql } from "kysely";
import { PgBoss } from "pg-boss";
import type { Log } from "../../log.ts";
import type { Db } from "../db/db.ts";
import type { Queue } from "./queues.ts";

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
export async function openJobQueue(url: string, queues: readonly Queue<object>[], log: Log): Promise<PgBoss> {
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
  for (const { name, chain, retryLimit = 35 } of queues) {
    const options = { ...QUEUE_OPTIONS, retryLimit };
    const found: Record<string, unknown> = { ...existing.find((queue) => queue.name === name) };
    if (!found.name) await boss.createQueue(name, { ...options, policy: chain ? "short" : "standard" });
    else if (Object.entries(options).some(([key, value]) => found[key] !== value))
      await boss.updateQueue(name, options);
  }
  return boss;
}

/** In any process: pg-boss names its connections, and keeps one open to listen on. */
export async function isJobQueueOpen(db: Db): Promise<boolean> {
  const { rows } = await sql`
    select from pg_stat_activity where datname = current_database() and application_name like 'pgboss%'`.execute(db);
  return rows.length > 0;
}
