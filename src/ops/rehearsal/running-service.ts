import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Log } from "../../log.ts";
import { openDatabase } from "../../store/db/database.ts";
import { joinEmbeddedPostgres } from "../../store/db/embedded-postgres.ts";
import { isJobQueueOpen } from "../../store/jobs/job-queue.ts";
import type { DatabasePlace } from "../startup/environment.ts";

/** Told by the connection that its job queue holds open. A service with another database cannot be seen. */
export async function isServiceRunning(place: DatabasePlace, log: Log): Promise<boolean> {
  if ("url" in place) return hasJobQueue(place.url, log);
  if (!existsSync(resolve(place.dataDir, "postgres", "postmaster.pid"))) return false;
  const server = await joinEmbeddedPostgres(place.dataDir);
  return hasJobQueue(server.url, log).finally(() => server.stop());
}

async function hasJobQueue(url: string, log: Log): Promise<boolean> {
  const { db, close } = await openDatabase({ url }, log);
  return isJobQueueOpen(db).finally(close);
}
