import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create table latest_scores (
      item_id text primary key,
      check_name text not null default 'score',
      subreddit_key text not null,
      created_at timestamptz not null,
      counted integer not null,
      removed integer not null,
      foreign key (item_id, check_name) references measurements on delete cascade
    );
    insert into latest_scores (item_id, subreddit_key, created_at, counted, removed)
    select distinct on (author_key, subreddit_key)
      id, subreddit_key, created_at, (measured->>'counted')::int, (measured->>'removed')::int
    from measurements join items on id = item_id
    where check_name = 'score' and author_key is not null
    order by author_key, subreddit_key, created_at desc, seq desc;

    create table card_outcomes (
      case_id uuid not null references cases on delete cascade,
      card integer not null,
      name text not null,
      subreddit_key text not null,
      shown_at timestamptz,
      decided_at timestamptz,
      answer text not null,
      last_event_id bigint not null,
      primary key (case_id, card, name)
    );
    create index card_outcomes_by_event on card_outcomes (last_event_id);
    create index reopenings on case_events (at) where event->>'type' = 'reopened';

    create table digest_schedules (
      subreddit_key text primary key,
      schedule text not null,
      since timestamptz not null,
      last_at timestamptz
    );

    create table digests (
      id uuid primary key default gen_random_uuid(),
      made_at timestamptz not null,
      card jsonb not null
    );
  `.execute(db);
}
