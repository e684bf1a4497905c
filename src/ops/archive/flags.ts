import { sql } from "kysely";
import type { CardRef } from "../../store/jobs/queues.ts";
import type { Db } from "../../store/store.ts";

// What the checks found, kept in the temporary database so that memory does not grow with it.

export interface Flag {
  item: string;
  check: string;
  actions: string[];
}

export interface NotedFlag extends Flag {
  /** The card that shows it, if that is ever posted. */
  card: string;
  summary: string;
}

export interface CheckFigures {
  check: string;
  items: number;
  cards: number;
  /** By someone on the team, and not restored. */
  removed: number;
  /** How many items each kind of action would have met. */
  actions: Record<string, number>;
  examples: { summary: string; permalink: string; text: string }[];
}

interface Totals {
  /** One with several checks on it counts once. */
  cards: number;
  /** Of all items in the judged subreddits. */
  removed: number;
  /** Among the authors. */
  moderators: number;
}

const EXAMPLES = 3;
const FLAGS_AT_ONCE = 5000;

/** Of a row with an `item_id`. */
const TEAM_REMOVED = sql`coalesce((
  select outcome = 'removed' and actor->>'kind' = 'reddit' from verdicts
  where verdicts.item_id = flagged.item_id order by at desc, seq desc limit 1), false)`;

export async function createFlags(db: Db): Promise<void> {
  await sql`
    create table archive_flags (item_id text, check_name text, actions text[], card_id text, summary text);
    create table archive_cards (id text primary key, source text)`.execute(db);
}

export async function noteFlags(db: Db, flags: readonly NotedFlag[]): Promise<void> {
  if (flags.length === 0) return;
  await sql`
    insert into archive_flags select * from json_to_recordset(${JSON.stringify(flags)})
      as flag(item text, "check" text, actions text[], card text, summary text)`.execute(db);
}

/** Stands in for posting or editing a card. */
export async function noteCard(db: Db, { source, id }: CardRef): Promise<void> {
  await sql`insert into archive_cards values (${id}, ${source}) on conflict do nothing`.execute(db);
}

/** Flags every item on the posted cards of this source, such as a campaign's copies. */
export async function flagSharedCards(db: Db, source: string, check: string): Promise<void> {
  await sql`
    insert into archive_flags
    select item_id, ${check}, '{}', id, count(*) over (partition by id) || ' copies'
    from card_items join archive_cards on id = card_id::text where card_items.source = ${source}`.execute(db);
}

/** In the order of their items. */
export async function forEachFlags(pool: Db, take: (flags: Flag[]) => Promise<void>): Promise<void> {
  await pool.transaction().execute(async (db) => {
    await sql`declare flags cursor for
      select item_id as item, check_name as "check", actions
      from archive_flags join items on id = item_id order by seq, check_name`.execute(db);
    for (;;) {
      const { rows } = await sql<Flag>`fetch ${sql.lit(FLAGS_AT_ONCE)} from flags`.execute(db);
      if (rows.length === 0) return;
      await take(rows);
    }
  });
}

export async function figuresOf(db: Db, check: string): Promise<CheckFigures> {
  const { rows } = await sql<CheckFigures>`
    with flagged as (select * from archive_flags where check_name = ${check}),
    -- At most one for each card and author, so that the examples are not all the same spammer's.
    samples as (
      select distinct on (author_key) * from (
        select distinct on (card_id) summary, permalink, author_key, md5(id) as place,
          left(case when kind = 'post' then title else body end, 300) as text
        from flagged join items on id = item_id order by card_id, seq
      ) as cards order by author_key, place
    )
    select ${check}::text as "check", count(*)::int as items, count(*) filter (where ${TEAM_REMOVED})::int as removed,
      (select count(*)::int from archive_cards where id in (select card_id from flagged)) as cards,
      (select coalesce(json_object_agg(kind, count order by count desc, kind), '{}')
        from (select kind, count(*) from flagged, unnest(actions) as kind group by kind) as kinds) as actions,
      array(select json_build_object('summary', summary, 'permalink', permalink, 'text', coalesce(text, ''))
        from samples order by place limit ${EXAMPLES}) as examples
    from flagged`.execute(db);
  return rows[0] as CheckFigures;
}

export async function totals(db: Db): Promise<Totals> {
  const { rows } = await sql<Totals>`
    select
      (select count(*)::int from archive_cards where id in (select card_id from archive_flags)) as cards,
      (select count(*)::int from (select distinct item_id from verdicts) as flagged
        join items on id = item_id join subreddits on key = subreddit_key where ${TEAM_REMOVED}) as removed,
      (select count(distinct name)::int from archive_moderators where subreddit_key in (select key from subreddits)
        and name in (select author_key from author_histories)) as moderators`.execute(db);
  return rows[0] as Totals;
}
