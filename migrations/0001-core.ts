import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create table subreddits (
      key text primary key,
      name text not null,
      watched boolean not null,
      watched_since timestamptz not null,
      backfilled boolean not null,
      moderators text[],
      bot_permissions text[],
      roster_read_at timestamptz,
      lost_reason text,
      posts_read_at timestamptz not null,
      comments_read_at timestamptz not null,
      log_read_at timestamptz not null
    );

    create table settings (
      scope text not null,
      key text not null,
      value jsonb not null,
      primary key (scope, key)
    );

    create table items (
      id text primary key,
      seq bigint generated always as identity,
      kind text not null check (kind in ('post', 'comment')),
      subreddit text not null,
      subreddit_key text not null generated always as (lower(subreddit collate "C")) stored,
      author text,
      author_key text generated always as (lower(author collate "C")) stored,
      created_at timestamptz not null,
      title text,
      body text not null,
      url text,
      permalink text not null,
      post_id text not null,
      parent_id text,
      crosspost_of text,
      removed_by text,
      approved_by text,
      deleted boolean not null,
      listed boolean not null
    );
    create index items_by_author on items (author_key, subreddit_key, created_at, seq);
    create index items_by_subreddit on items (subreddit_key, created_at);

    create table author_histories (
      author_key text primary key,
      fetched_at timestamptz not null,
      availability text not null,
      depth integer not null,
      complete boolean not null,
      reaches_back_to timestamptz not null
    );

    create table unreadable_entries (
      id text primary key,
      reason text not null,
      seen_at timestamptz not null default now()
    );

    create table measurements (
      item_id text not null references items on delete cascade,
      check_name text not null,
      measured jsonb not null,
      measured_at timestamptz not null default now(),
      primary key (item_id, check_name)
    );

    create table cases (
      id uuid primary key default gen_random_uuid(),
      item_id text not null unique references items,
      open boolean not null default false,
      opened_at timestamptz not null default now()
    );
    create index open_cases on cases (opened_at) where open;

    create table case_events (
      id bigint generated always as identity primary key,
      case_id uuid not null references cases on delete cascade,
      at timestamptz not null default now(),
      event jsonb not null
    );
    create index case_events_by_case on case_events (case_id, id);

    create table actions (
      id uuid primary key default gen_random_uuid(),
      case_id uuid references cases on delete cascade,
      subreddit text not null,
      item_id text,
      request jsonb not null,
      actor jsonb not null,
      undo boolean not null,
      status text not null default 'pending',
      reason text,
      attempts integer not null default 0,
      sent_at timestamptz,
      created_at timestamptz not null default now()
    );
    create index actions_by_item on actions (item_id);
    create index actions_by_age on actions (created_at);

    create table verdicts (
      id bigint generated always as identity primary key,
      seq bigserial,
      item_id text not null,
      outcome text not null check (outcome in ('approved', 'removed')),
      actor jsonb not null,
      undo boolean not null,
      cancelled boolean not null default false,
      at timestamptz not null,
      log_id text unique,
      action_id uuid unique references actions on delete set null
    );
    create index verdicts_by_item on verdicts (item_id, at, seq);

    create table notices (
      id uuid primary key default gen_random_uuid(),
      topic text,
      title text not null,
      text text not null,
      raised_at timestamptz not null default now(),
      resolved_at timestamptz
    );
    create unique index one_open_notice_per_topic on notices (topic) where resolved_at is null;

    create table card_messages (
      card_id uuid not null,
      platform text not null,
      channel_id text not null,
      attempted_at timestamptz not null,
      message_id text,
      digest text,
      failure text,
      gone boolean not null default false,
      primary key (card_id, platform)
    );
  `.execute(db);
}
