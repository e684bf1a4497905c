import { sql } from "kysely";
import type { Feature } from "../../pipeline/feature.ts";
import { removedBeforeCheck } from "./check.ts";
import { followVerdicts, forget } from "./remembering.ts";
import { REMOVED_BEFORE, removedBeforeSettings } from "./settings.ts";

export const removedBefore: Feature = {
  name: REMOVED_BEFORE,
  settings: [removedBeforeSettings],
  cardKind: REMOVED_BEFORE,
  check: removedBeforeCheck,
  // The mod log can tell of a removal before a poll has brought the item.
  onNewItems: (services, subjects) =>
    followVerdicts(
      services,
      subjects.map(({ item }) => item.id),
    ),
  onUpdatedItems: followVerdicts,
  erase: (db, itemIds, deleted) => forget(db, deleted ? itemIds : []).then(() => []),
  erasesOnDeletion: "removedTexts",
  prune: ({ expired, remove }) =>
    remove("removedTexts", sql`(${expired("removedAt", "subredditKey")} or deleted)`, {
      from: sql`join items on items.id = item_id`,
    }),
};
