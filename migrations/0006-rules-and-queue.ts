import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    alter table author_histories add column bookmark text;
    alter table actions add column after_id uuid, add column needs_id uuid;
    create index actions_by_predecessor on actions (after_id) where after_id is not null;
    create index earlier_cards on case_events ((event->>'earlierCardId')) where event->>'earlierCardId' is not null;

    create table rule_versions (
      id uuid primary key default gen_random_uuid(),
      subreddit text not null,
      number integer not null,
      text text not null,
      actor jsonb not null,
      wiki_page text,
      revision_id text,
      set_at timestamptz not null default now(),
      unique (subreddit, number)
    );
    create table rule_runs (
      item_id text not null references items on delete cascade,
      arrival text not null,
      delay_s integer not null,
      primary key (item_id, arrival, delay_s)
    );
    create table wiki_pages (
      subreddit text not null,
      page text not null,
      content jsonb,
      read_at timestamptz not null,
      primary key (subreddit, page)
    );
    create table refused_revisions (
      subreddit text primary key,
      revision text not null,
      refused_at timestamptz not null
    );

    create table queue_entries (
      item_id text primary key references items on delete cascade,
      subreddit text not null,
      signature text not null,
      sightings jsonb not null,
      reports_shown integer not null default 0
    );
    create index queue_entries_by_subreddit on queue_entries (subreddit);
    create table queue_readings (subreddit text primary key, read_at timestamptz not null, cut_off_at timestamptz);
    create table removal_reasons (subreddit text primary key, reasons jsonb not null);

    create table pauses (
      paused_at timestamptz primary key default clock_timestamp(),
      paused_by jsonb not null,
      resumed_at timestamptz,
      resumed_by jsonb
    );
  `.execute(db);
}
