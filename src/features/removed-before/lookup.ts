import { type Selectable, sql } from "kysely";
import { batched, byQuestion, numbered } from "../../store/db/batched.ts";
import type { Db } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { cluesOf, fingerprintOf, type Likeness, likenessOf } from "./fingerprint.ts";
import type { RemovedTextsTable } from "./tables.ts";

type Removal = Selectable<RemovedTextsTable> & Pick<StoredItem, "subreddit" | "subredditKey" | "permalink" | "kind">;

export interface Match {
  removal: Removal;
  by: Likeness;
}

const MOST_CANDIDATES = 50;
const CLOSEST_FIRST: Likeness[] = ["text", "link", "passage"];

/** The removals up to `until` that an item matches, the closest and then the latest first. */
export async function findRemovals(db: Db, item: StoredItem, until: Date): Promise<Match[]> {
  const clues = await cluesOf(db, item);
  const candidates = clues ? await sharingKeys(db, { own: item.id, wanted: clues.keys, until }) : [];
  if (!clues || candidates.length === 0) return [];
  const own = { ...fingerprintOf(clues), words: clues.words, kind: item.kind };
  const matches = candidates.flatMap((removal) => {
    const by = likenessOf(own, removal, removal.subredditKey === item.subredditKey);
    return by ? { removal, by } : [];
  });
  const rank = ({ by }: Match): number => CLOSEST_FIRST.indexOf(by);
  return matches.sort((a, b) => rank(a) - rank(b) || +b.removal.removedAt - +a.removal.removedAt);
}

const sharingKeys = batched(async (db, asked: readonly { own: string; wanted: number[]; until: Date }[]) => {
  const { rows } = await sql<Removal & { at: number }>`
    select at, removal.*
    from jsonb_to_recordset(${numbered(asked)}) as asked(at int, own text, wanted int[], until timestamptz),
      lateral (
        select item_id from removed_texts_sharing(wanted, own)
        where removed_at <= until order by shared desc, removed_at desc limit ${MOST_CANDIDATES}
      ) as alike,
      lateral (
        select removed_texts.*, subreddit, subreddit_key, permalink, kind from removed_texts join items on id = item_id
        where item_id = alike.item_id and not deleted offset 0
      ) as removal
    where exists (select from removed_texts)`.execute(db);
  return byQuestion(asked, rows);
});
