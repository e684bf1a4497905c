import { sql } from "kysely";
import type { Db } from "../../store/db/db.ts";

export interface MailFigures {
  /** Of the period. */
  cards: number;
  answered: number;
  /** From the user's message until Modroom knew of the answer. */
  medianMs: number | null;
  /** Of any age. */
  waiting: number;
  oldest: Date | null;
}

/** Undefined if there is nothing to tell. `subreddits` are keys; without them, all count. */
export async function mailFigures(
  db: Db,
  { subreddits, since }: { subreddits?: string[]; since: Date },
): Promise<MailFigures | undefined> {
  const isAnswered = sql`opened_at >= ${since} and outcome->'answeredBy' is not null`;
  const { rows } = await sql<MailFigures>`
    select count(*) filter (where opened_at >= ${since})::int as cards,
      count(*) filter (where ${isAnswered})::int as answered,
      percentile_disc(0.5) within group (order by greatest(0, date_part('epoch', closed_at - opened_at)) * 1000)
        filter (where ${isAnswered}) as median_ms,
      count(*) filter (where closed_at is null)::int as waiting,
      min(opened_at) filter (where closed_at is null) as oldest
    from mail_cards where ${subreddits ? sql`subreddit_key = any(${subreddits})` : true}`.execute(db);
  return rows.find(({ cards, waiting }) => cards + waiting > 0);
}
