import { type RawBuilder, sql } from "kysely";
import { batched, byQuestion, numbered } from "../../store/db/batched.ts";
import type { Db } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import type { SettingValues, StoredSettings } from "../../store/settings/section.ts";
import { numberInForce } from "../../store/settings/stored-settings.ts";
import { scoreSettings } from "./settings.ts";
import { type PastComment, type UserScore, userScore } from "./user-score.ts";

interface PastCommentsQuery {
  author: string;
  subreddit: string;
  limit: number;
  before?: StoredItem;
  /** Leaves out later approvals and removals. */
  asOf?: Date;
}

/** An author's latest comments in one subreddit, each with what became of it. */
export const pastComments = batched(async (db, queries: readonly PastCommentsQuery[]): Promise<PastComment[][]> => {
  const questions = queries.map(({ author, subreddit, limit, before, asOf }) => ({
    who: author.toLowerCase(),
    home: subreddit.toLowerCase(),
    most: limit,
    until: before?.createdAt ?? "infinity",
    place: before?.seq ?? 0,
    known: asOf ?? "infinity",
  }));
  const verdicts = sql`
    select coalesce(jsonb_agg(jsonb_build_object('outcome', outcome, 'actor', actor, 'undo', undo) order by verdicts.at desc, seq desc), '[]')
    from verdicts where item_id = items.id and not cancelled and verdicts.at <= known`;
  // A listing can show the bot's removal before its verdict is stored, and cannot tell what caused it.
  const removedBy = sql`
    case when removed_by is not null
      and not exists (select from actions where item_id = items.id and request->>'type' = 'remove' and sent_at is not null)
      and not exists (select from verdicts where item_id = items.id and verdicts.at > known)
    then removed_by end`;
  const { rows } = await sql<PastComment & { at: number }>`
    select asked.at, past.*
    from jsonb_to_recordset(${numbered(questions)}) as asked(at int, who text, home text, most int, until timestamptz, place bigint, known timestamptz),
      lateral (
        select permalink, created_at, (${verdicts}) as verdicts, ${removedBy} as removed_by,
          exists (select from queue_entries where item_id = items.id) as queued
        from items
        where author_key = who and subreddit_key = home and kind = 'comment' and (created_at, seq) < (until, place)
        order by created_at desc, seq desc limit most
      ) as past`.execute(db);
  return byQuestion(queries, rows);
});

/** The User Score as it stands now, by the subreddit's settings. */
export async function currentScore(
  db: Db,
  author: string,
  subreddit: string,
  settings: SettingValues,
): Promise<UserScore> {
  const { window, ignoredMods } = scoreSettings.valuesIn(settings);
  return userScore(await pastComments(db, { author, subreddit, limit: window }), ignoredMods);
}

/** A removal reads as final until the mod queue has been read after it. Reddit's times are whole seconds. */
export async function awaitsQueueReading(db: Db, { authorKey, subredditKey, createdAt }: StoredItem): Promise<boolean> {
  const { rows } = await sql`
    select from items join subreddits on key = subreddit_key and bot_permissions && '{all,posts}'
      left join queue_readings on queue_readings.subreddit = key
      left join verdicts on item_id = items.id and outcome = 'removed'
    where (author_key, subreddit_key, kind) = (${authorKey}, ${subredditKey}, 'comment') and created_at <= ${createdAt}
      and (actor->>'kind' in ('reddit', 'filter') or (actor is null and removed_by is not null))
      and coalesce(verdicts.at, created_at) + interval '3 seconds' > coalesce(read_at, '-infinity')
    limit 1`.execute(db);
  return rows.length > 0;
}

/** Of a row of `items`: it is among its author's latest comments. */
export function countsForAScore(stored: StoredSettings): RawBuilder<boolean> {
  const window = numberInForce(stored, (values) => scoreSettings.valuesIn(values).window, "items.subredditKey");
  return sql`kind = 'comment' and author_key is not null and not exists (
    select from items as later
    where (later.author_key, later.subreddit_key, later.kind) = (items.author_key, items.subreddit_key, 'comment')
      and (later.created_at, later.seq) > (items.created_at, items.seq)
    offset ${window} - 1)`;
}
