import { sql } from "kysely";
import { batched, numbered } from "../../store/db/batched.ts";
import type { Db } from "../../store/db/db.ts";
import { type HistoryItem, storedHistory } from "../../store/items/author-history.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { copiesOfText, isPaddedCopy } from "../../text/copies.ts";
import { SYMBOLS_ONLY } from "../../text/normalise.ts";
import type { RepeatsSettings } from "./settings.ts";

/**
 * The stored history to count in, and the time of its oldest activity. Nearly every new comment has no copy. Its
 * author's texts alone show that at a fraction of the cost, and the history is then just the item.
 */
export async function historyToCount(
  db: Db,
  item: StoredItem,
  { window: limit, matchScore, useItemAsReference }: RepeatsSettings,
): Promise<{ stored: HistoryItem[]; firstSeen: Date }> {
  if (item.kind === "comment" && useItemAsReference && !item.revisedAt && !item.comparable.startsWith(SYMBOLS_ONLY)) {
    const { texts, sharesLink, oldest } = await earlierTexts(db, { item, limit });
    const samenessOf = copiesOfText(item, matchScore);
    const isAlike = (comparable: string): boolean =>
      samenessOf({ comparable }) !== undefined || isPaddedCopy(item, { comparable });
    if (!sharesLink && !texts?.split("\n").some(isAlike))
      return { stored: [item], firstSeen: oldest ?? item.createdAt };
  }
  // An edit can copy what its author wrote after the item.
  const stored = await storedHistory(db, { item, limit, upToItem: !item.revisedAt });
  return { stored, firstSeen: stored.at(-1)?.createdAt ?? item.createdAt };
}

/** Of at least those activities that `storedHistory` gives. */
const earlierTexts = batched(async (db, asked: readonly { item: StoredItem; limit: number }[]) => {
  const questions = asked.map(({ item, limit }) => ({
    item: item.id,
    author: item.authorKey,
    until: item.createdAt,
    place: item.seq,
    most: limit,
    links: item.linkKeys,
  }));
  const { rows } = await sql<{ texts: string | null; sharesLink: boolean | null; oldest: Date | null }>`
    select earlier.*
    from jsonb_to_recordset(${numbered(questions)})
        as asked(at int, item text, author text, until timestamptz, place bigint, most int, links text[]),
      lateral (
        select string_agg(comparable, chr(10)) as texts, bool_or(link_keys && links) as shares_link, min(created_at) as oldest
        from (
          select comparable, link_keys, created_at from items
          where author_key = asked.author and created_at <= until and not (created_at = until and listed and seq > place)
            and id <> item and not (off_profile or deleted)
          order by created_at desc, seq desc limit most
        ) as history
      ) as earlier
    order by at`.execute(db);
  return rows;
});
