import { fromKysely, PgBoss } from "pg-boss";
import type { PlatformName } from "../chat/platform.ts";
import type { Db } from "../db/tables.ts";
import type { Log } from "../log.ts";
import { allQueues, type CardRef, cardQueue, type Queue } from "./queues.ts";

export interface JobOptions {
  delayMs?: number;
  /** Higher goes first. */
  priority?: number;
}

export interface Jobs {
  /** Commits and rolls back with `db`, if that is a transaction. */
  enqueue<Data extends object>(db: Db, queue: Queue<Data>, data: Data, options?: JobOptions): Promise<void>;
  /** Has the card posted, or brought up to date, in every chat. */
  showCard(db: Db, card: CardRef, options?: JobOptions): Promise<void>;
  /** A handler that throws is run again, after a growing pause, for more than a day. */
  work<Data extends object>(queue: Queue<Data>, handle: (data: Data) => Promise<void>): Promise<void>;
  stop(graceMs: number): Promise<void>;
}

const QUEUE_OPTIONS = {
  notify: true,
  retryLimit: 1000,
  retryDelay: 1,
  retryBackoff: true,
  retryDelayMax: 120,
  // A dead process's jobs are noticed by their missing heartbeat, long before they expire.
  heartbeatSeconds: 10,
  deleteAfterSeconds: 3600,
};

export async function startJobs(url: string, platforms: readonly PlatformName[], log: Log): Promise<Jobs> {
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
  for (const { name, chain } of allQueues(platforms)) {
    await boss.createQueue(name, { ...QUEUE_OPTIONS, policy: chain ? "short" : "standard" });
  }

  const workerIds = new Map<string, string[]>();
  const wake = (queue: string): void => {
    for (const id of workerIds.get(queue) ?? []) boss.notifyWorker(id);
  };

  const enqueue: Jobs["enqueue"] = async (db, { name }, data, { delayMs = 0, priority = 0 } = {}) => {
    const startAfter = delayMs > 0 ? { startAfter: new Date(Date.now() + delayMs) } : {};
    await boss.send(name, data, { db: fromKysely(db.withoutPlugins()), priority, ...startAfter });
    // Only a shortcut: pg-boss's own poll would find the job a little later.
    if (delayMs > 0) setTimeout(() => wake(name), delayMs + 5).unref();
  };

  return {
    enqueue,
    async showCard(db, card, options) {
      for (const platform of platforms) await enqueue(db, cardQueue(platform), card, options);
    },
    async work<Data extends object>({ name, workers }: Queue<Data>, handle: (data: Data) => Promise<void>) {
      const ids: string[] = [];
      workerIds.set(name, ids);
      const polling = { pollingIntervalSeconds: 1, notifyPollingIntervalSeconds: workers };
      for (let worker = 0; worker < workers; worker++) {
        const id = await boss.work<Data>(name, polling, async ([job]) => {
          try {
            if (job) await handle(job.data);
          } catch (err) {
            log.error({ err, queue: name, retries: job?.retryCount }, "A job failed and will be tried again");
            // pg-boss stores whatever is thrown, and a client library's error can hold a token.
            throw new Error("Failed; the log has the cause");
          } finally {
            // pg-boss would rest after each job, even with more waiting.
            boss.notifyWorker(ids[worker] ?? "");
          }
        });
        ids.push(id);
      }
    },
    stop: (graceMs) => boss.stop({ graceful: true, timeout: graceMs }),
  };
}
