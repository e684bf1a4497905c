import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create table dispatches (
      id uuid primary key default gen_random_uuid(),
      subreddit text not null,
      item_id text not null,
      identifier text,
      goto text,
      due_at timestamptz not null,
      latest_at timestamptz,
      cancel_on text[] not null,
      held_because text,
      from_item_id text not null,
      from_check text not null,
      cause text not null,
      chain text not null,
      waiting boolean not null default true,
      findings text[] not null default '{}'
    );
    create index on dispatches (item_id);
    create index on dispatches (from_item_id);
    create index on dispatches (chain);
    create index on dispatches (subreddit) where waiting;
  `.execute(db);
}
