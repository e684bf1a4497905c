import { sql } from "kysely";
import type { Db } from "../db/tables.ts";

/** A check's latest numbers for each item, by its id. */
export async function storeMeasurements(
  db: Db,
  checkName: string,
  byItem: [itemId: string, measured: object][],
): Promise<void> {
  if (byItem.length === 0) return;
  await db
    .insertInto("measurements")
    .values(byItem.map(([itemId, measured]) => ({ itemId, checkName, measured: JSON.stringify(measured) })))
    .onConflict((row) =>
      row.columns(["itemId", "checkName"]).doUpdateSet({ measured: sql`excluded.measured`, measuredAt: sql`now()` }),
    )
    .execute();
}
