import { sql } from "kysely";
import { batched } from "../db/batched.ts";
import type { Db } from "../db/tables.ts";
import { withEarlierReadings } from "./ratio/peaks.ts";
import { RATIO_CHECK, type Reading } from "./ratio/ratio.ts";
import { noteLatestScores } from "./score/latest-scores.ts";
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
  // In one order, so that two workers with the same items cannot deadlock.
  await db
    .insertInto("measurements")
    .values(
      rows
        .toSorted(([a], [b]) => (a < b ? -1 : 1))
        .map(([itemId, measured]) => ({ itemId, checkName, measured: JSON.stringify(measured) })),
    )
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
  if (checkName === SCORE_CHECK)
    await noteLatestScores(
      db,
      byItem.map(([itemId]) => itemId),
    );
}

/** Undefined while the check has not measured the item. */
export const firstMeasuredAt = batched(async (db, asked: readonly { itemId: string; checkName: string }[]) => {
  const rows = await db
    .selectFrom("measurements")
    .select(["itemId", "checkName", "measuredAt"])
    .where("itemId", "=", sql<string>`any(${asked.map(({ itemId }) => itemId)})`)
    .execute();
  return asked.map(
    ({ itemId, checkName }) => rows.find((row) => row.itemId === itemId && row.checkName === checkName)?.measuredAt,
  );
});
