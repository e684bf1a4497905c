import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create table card_contexts (
      card_id uuid primary key,
      source text not null,
      subreddit text not null,
      author_key text,
      quoted_id text,
      waiting boolean not null,
      asked_at timestamptz not null
    );
    create index on card_contexts (author_key);
    create index on card_contexts (quoted_id);
    create index on card_contexts (asked_at) where waiting;

    create table author_notes (
      author_key text,
      subreddit text,
      moderator text not null,
      text text not null,
      label text,
      created_at timestamptz not null,
      read_at timestamptz not null,
      primary key (author_key, subreddit)
    );

    alter table verdicts add column reason text, add column reason_since timestamptz;
    create index on verdicts (reason_since) where reason is not null;

    create table post_flairs (subreddit text primary key, templates jsonb not null);
  `.execute(db);
}
