import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    alter table items add column score integer, add column flair_id text, add column flair_text text;
    alter table actions add column created jsonb;
    alter table subreddits add column modmail_read_at timestamptz not null default now();

    alter table cases add column card_id uuid unique;
    update cases set card_id = id;
    alter table cases alter column card_id set not null, alter column card_id set default gen_random_uuid();

    create table explanations (
      post_id text primary key references items on delete cascade,
      state jsonb not null,
      comment_id text unique,
      conversation_id text unique,
      listen_until timestamptz,
      watching_scores boolean not null default false,
      wake_at timestamptz,
      reply_noticed_at timestamptz,
      started_at timestamptz not null default now()
    );
    create index explanations_listening on explanations (listen_until) where listen_until is not null;
    create index explanations_watching on explanations (post_id) where watching_scores;
  `.execute(db);
}
