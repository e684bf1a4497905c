import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create table mail_conversations (
      id text primary key,
      subreddit text not null,
      subreddit_key text not null,
      listed_at timestamptz not null,
      listed_in text,
      first_reply_at timestamptz not null,
      read_at timestamptz not null default now(),
      thread jsonb,
      user_key text generated always as (lower((thread->>'user') collate "C")) stored,
      text_since timestamptz
    );
    create index on mail_conversations (user_key);
    create index on mail_conversations (listed_at);
    create index on mail_conversations (text_since) where text_since is not null;

    create table mail_cards (
      id uuid primary key default gen_random_uuid(),
      conversation_id text not null references mail_conversations on delete cascade,
      subreddit_key text not null,
      message_id text not null,
      opened_at timestamptz not null,
      closed_at timestamptz,
      outcome jsonb
    );
    create index on mail_cards (conversation_id, opened_at);
    create index on mail_cards (opened_at) where closed_at is null;
    create view open_mail_cards as select id from mail_cards where closed_at is null;

    create table mail_drafts (
      conversation_id text not null references mail_conversations on delete cascade,
      moderator text not null,
      draft jsonb not null,
      saved_at timestamptz not null,
      primary key (conversation_id, moderator)
    );

    create index actions_by_card on actions (card_id) where card_id is not null;
  `.execute(db);
}
