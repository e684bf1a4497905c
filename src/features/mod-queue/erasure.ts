import { sql } from "kysely";
import type { Db } from "../../store/db/db.ts";
import { QUEUE_CHECK } from "./settings.ts";

/**
 * Findings that earlier versions stored hold the author's latest mod note, which may quote any of their items. Returns
 * the items of the cards that showed one.
 */
export async function eraseNotesOnAuthors(db: Db, itemIds: readonly string[]): Promise<string[]> {
  const { rows } = await sql<{ itemId: string }>`
    update case_events set event = event #- '{finding,evidence,1}'
    from cases join items on items.id = item_id
    where cases.id = case_id and author_key in (select author_key from items where id = any(${itemIds}))
      and event->'finding'->>'check' = ${QUEUE_CHECK} and event #> '{finding,evidence,1}' is not null
    returning item_id`.execute(db);
  return rows.map(({ itemId }) => itemId);
}
