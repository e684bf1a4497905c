import { sql } from "kysely";
import type { Db } from "../db/tables.ts";
import { withEarlierReadings } from "./ratio/peaks.ts";
import { RATIO_CHECK, type Reading } from "./ratio/ratio.ts";
import { noteLatestScore } from "./score/latest-scores.ts";
import { SCORE_CHECK } from "./score/user-score.ts";

/**
 * A check's numbers for each item, by its id. The first ones stand, since a later judgement knows what came afterwards.
 * Only those marked `provisional` give way, and a post's readings add up. `measuredAt` stays that of the first.
 */
export async function storeMeasurements(
  db: Db,
  checkName: string,
  byItem: [itemId: string, measured: object][],
): Promise<void> {
  if (byItem.length === 0) return;
  const addsUp = checkName === RATIO_CHECK;
  const rows = addsUp ? await withEarlierReadings(db, byItem as [string, Reading][]) : byItem;
  await db
    .insertInto("measurements")
    .values(rows.map(([itemId, measured]) => ({ itemId, checkName, measured: JSON.stringify(measured) })))
    .onConflict((row) =>
      row
        .columns(["itemId", "checkName"])
        .doUpdateSet({ measured: sql`excluded.measured` })
        .where(
          addsUp
            ? sql<boolean>`measurements.measured <> excluded.measured`
            : sql<boolean>`measurements.measured @> '{"provisional": true}'`,
        ),
    )
    .execute();
  if (checkName === SCORE_CHECK) for (const [itemId] of byItem) await noteLatestScore(db, itemId);
}

/** Undefined while the check has not measured the item. */
export async function firstMeasuredAt(db: Db, checkName: string, itemId: string): Promise<Date | undefined> {
  const first = await db
    .selectFrom("measurements")
    .select("measuredAt")
    .where((row) => row.and({ itemId, checkName }))
    .executeTakeFirst();
  return first?.measuredAt;
}
