import { sql } from "kysely";
import type { Db } from "./db/db.ts";

export interface Period {
  beganAt: Date;
  endedAt: Date;
}

/** When the latest restore was. An item from before it may have been dealt with already, and is not checked. */
export async function lastRestoredAt(db: Db): Promise<Date> {
  const { rows } = await sql<{ at: Date | null }>`select max(ended_at) as at from forgotten_periods`.execute(db);
  return rows[0]?.at ?? new Date(0);
}

/** From each restored backup to its restore. What Modroom did then is not on record. */
export async function forgottenPeriods(db: Db): Promise<Period[]> {
  // Widened to whole seconds, since the end is stored rounded down and Reddit's times may be.
  const periods = sql<Period>`
    select date_trunc('second', began_at) as began_at, ended_at + interval '1 second' as ended_at from forgotten_periods`;
  return (await periods.execute(db)).rows;
}
