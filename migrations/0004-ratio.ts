import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    alter table items
      add column upvote_share double precision,
      add column comment_count integer,
      add column by_op boolean not null default false,
      add column official boolean not null default false,
      add column locked boolean not null default false,
      add column user_reports integer not null default 0,
      add column score_settled boolean not null default false;
    create index posts_by_subreddit on items (subreddit_key, created_at) where kind = 'post';
    create index comments_by_op on items (post_id) where by_op and not deleted;
    create index comments_by_parent on items (parent_id) where parent_id like 't1%';
    create index unsettled_replies on items (subreddit_key, created_at)
      where kind = 'comment' and not by_op and not score_settled;

    create table post_trends (
      post_id text primary key references items on delete cascade,
      read_at timestamptz not null,
      interval_ms integer not null,
      comment_count integer,
      samples jsonb not null default '[]',
      shown_at timestamptz,
      comments_seen integer
    );
  `.execute(db);
}
