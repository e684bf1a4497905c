import { sql } from "kysely";
import type { Db } from "../../db/tables.ts";
import { TextMatcher } from "../../text/text-matcher.ts";
import { LONGEST_CAMPAIGN_WINDOW_MS } from "../repeats/settings.ts";

export interface IndexedText {
  itemId: string;
  createdAt: Date;
  comparable: string;
  keys: number[];
}

/** One match is enough to join a campaign, so a flood of copies need not all be read. */
const MOST_CANDIDATES = 200;

export async function indexText(db: Db, text: IndexedText): Promise<void> {
  await db
    .insertInto("campaignTexts")
    .values(text)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** The ids of the other items, within the window on either side, that say nearly the same. */
export async function findAlike(db: Db, text: IndexedText, windowMs: number, matchScore: number): Promise<string[]> {
  const [from, to] = [-windowMs, windowMs].map((offset) => new Date(text.createdAt.getTime() + offset));
  // Key by key, because for one long list of keys the planner expects so many rows that it may scan the table.
  const { rows } = await sql<Pick<IndexedText, "itemId" | "comparable">>`
    select item_id, comparable
    from unnest(${text.keys}::integer[]) as key
    join campaign_texts on keys @> array[key]
    where created_at between ${from} and ${to} and item_id <> ${text.itemId}
    group by item_id
    order by count(*) desc, created_at desc
    limit ${MOST_CANDIDATES}`.execute(db);
  const matcher = new TextMatcher(text.comparable, matchScore);
  return rows.filter(({ comparable }) => matcher.match(comparable) !== undefined).map(({ itemId }) => itemId);
}

export async function forgetOldTexts(db: Db): Promise<void> {
  await db
    .deleteFrom("campaignTexts")
    .where("createdAt", "<", new Date(Date.now() - LONGEST_CAMPAIGN_WINDOW_MS))
    .execute();
}
