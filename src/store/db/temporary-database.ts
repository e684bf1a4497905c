import { pino } from "pino";
import { migrate, openDatabase } from "./database.ts";
import type { Db } from "./db.ts";
import { startTemporaryPostgres } from "./embedded-postgres.ts";

/** Gives the work a migrated database of its own, and deletes it afterwards. */
export async function withTemporaryDatabase<T>(work: (db: Db) => Promise<T>): Promise<T> {
  const server = await startTemporaryPostgres();
  try {
    const { db, close } = await openDatabase(server, pino({ enabled: false }));
    try {
      await migrate(db);
      return await work(db);
    } finally {
      // Postgres goes first, which ends any query that an interruption has left running.
      await server.stop();
      await close();
    }
  } finally {
    await server.stop();
  }
}
