import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create table setting_changes (
      id integer primary key generated always as identity,
      at timestamptz not null default now(),
      actor jsonb,
      way text not null,
      scope text not null,
      key text,
      before jsonb,
      after jsonb
    );
    create index setting_changes_by_scope on setting_changes (scope, id);
    create index setting_changes_by_key on setting_changes (key, id);

    create table setting_drafts (
      id uuid primary key default gen_random_uuid(),
      created_at timestamptz not null default now(),
      content jsonb not null
    );
  `.execute(db);
}
