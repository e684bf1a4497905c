import { sql } from "kysely";
import type { Db } from "../../db/tables.ts";
import type { StoredItem } from "../../items/stored-items.ts";
import type { PastComment } from "./user-score.ts";

export interface PastCommentsQuery {
  author: string;
  subreddit: string;
  limit: number;
  before?: StoredItem;
  /** Leaves out later approvals and removals. */
  asOf?: Date;
}

/** An author's latest comments in one subreddit, each with what became of it. */
export function pastComments(db: Db, query: PastCommentsQuery): Promise<PastComment[]> {
  const { author, subreddit, limit, before, asOf } = query;
  const later = asOf ? sql`at > ${asOf}` : sql`false`;
  const verdicts = sql<PastComment["verdicts"]>`(
    select coalesce(jsonb_agg(jsonb_build_object('outcome', outcome, 'actor', actor, 'undo', undo) order by at desc, seq desc), '[]')
    from verdicts where item_id = items.id and not cancelled and not ${later})`;
  // A listing can show the bot's removal before its verdict is stored, and cannot tell what caused it.
  const removedBy = sql<string | null>`
    case when not exists (select from actions where item_id = items.id and request->>'type' = 'remove' and sent_at is not null)
      and not exists (select from verdicts where item_id = items.id and ${later})
    then removed_by end`;
  return db
    .selectFrom("items")
    .select(["permalink", "createdAt", verdicts.as("verdicts"), removedBy.as("removedBy")])
    .where("authorKey", "=", author.toLowerCase())
    .where("subredditKey", "=", subreddit.toLowerCase())
    .where("kind", "=", "comment")
    .where(before ? sql<boolean>`(created_at, seq) < (${before.createdAt}, ${before.seq})` : sql.lit(true))
    .orderBy("createdAt", "desc")
    .orderBy("seq", "desc")
    .limit(limit)
    .execute();
}
