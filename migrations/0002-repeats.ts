import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    alter table items
      add column comparable text not null default '',
      add column off_profile boolean not null default false;
    create index items_in_history on items (author_key, created_at, seq);

    create index measurements_by_age on measurements (measured_at);

    create table campaign_texts (
      item_id text primary key references items on delete cascade,
      created_at timestamptz not null,
      comparable text not null,
      keys integer[] not null
    );
    -- With fastupdate, each lookup would first read through all recent inserts.
    create index campaign_texts_by_key on campaign_texts using gin (keys) with (fastupdate = off);

    create table campaigns (
      id uuid primary key default gen_random_uuid(),
      shown boolean not null default false,
      dismissed_by jsonb,
      opened_at timestamptz not null default now()
    );

    create table card_items (
      seq bigint generated always as identity,
      source text not null,
      card_id uuid not null,
      item_id text not null references items on delete cascade,
      primary key (item_id, source)
    );
    create index card_items_by_card on card_items (card_id, seq);

    alter table actions add column card_id uuid;
  `.execute(db);
}
