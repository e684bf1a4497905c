import { sql } from "kysely";
import { batched, byQuestion, numbered } from "../../store/db/batched.ts";
import { type Db, insertNew } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { CAMPAIGN_CARD } from "./campaign.ts";

export interface IndexedText {
  itemId: string;
  createdAt: Date;
  comparable: string;
  keys: number[];
  lines: number[];
}

export interface Candidate
  extends Pick<IndexedText, "itemId" | "comparable" | "lines">,
    Pick<StoredItem, "authorKey" | "subredditKey" | "linkKeys"> {
  campaignId: string | null;
  /** It was removed from its campaign's card, and new copies are to be removed too. */
  removing: boolean;
}

/** One match is enough to join a campaign, so a flood of copies need not all be read. */
const MOST_CANDIDATES = 200;

export async function indexTexts(db: Db, texts: IndexedText[]): Promise<void> {
  await insertNew(db, "campaignTexts", texts);
}

/** The other items that share a key: within the window on either side, or in a campaign whose new copies are removed. */
export const findCandidates = batched(
  async (db, searches: readonly { text: IndexedText; windowMs: number }[]): Promise<Candidate[][]> => {
    const questions = searches.map(({ text: { itemId, createdAt, keys }, windowMs }) => ({
      own: itemId,
      wanted: keys,
      since: new Date(+createdAt - windowMs),
      until: new Date(+createdAt + windowMs),
    }));
    const { rows } = await sql<Candidate & { at: number }>`
    with removing as materialized (
      select item_id from campaigns join card_items on card_id = campaigns.id
      where removes_until > now() and exists (
        select from actions where (actions.item_id, actions.card_id) = (card_items.item_id, campaigns.id)
          and request->>'type' = 'remove' and status in ('pending', 'done')))
    select at, alike.*, its.*, item_id in (select item_id from removing) as removing
    from jsonb_to_recordset(${numbered(questions)}) as asked(at int, own text, wanted int[], since timestamptz, until timestamptz),
      lateral (
        select item_id, comparable, lines from campaign_texts_sharing(wanted, own)
        where created_at between since and until or item_id in (select item_id from removing)
        order by shared desc, created_at desc
        limit ${MOST_CANDIDATES}
      ) as alike,
      lateral (
        select author_key, subreddit_key, link_keys,
          (select card_id from card_items where item_id = items.id and source = ${CAMPAIGN_CARD}) as campaign_id
        from items where id = alike.item_id offset 0
      ) as its`.execute(db);
    return byQuestion(searches, rows);
  },
);

export async function unindexTexts(db: Db, itemIds: readonly string[]): Promise<void> {
  await db.deleteFrom("campaignTexts").where("itemId", "=", sql<string>`any(${itemIds})`).execute();
}
