import { type Kysely, sql } from "kysely";

/** A history job no longer names its author, and lists its items. */
const HISTORY_JOB = sql.raw(`
  data - array['author', 'itemId', 'depth', 'freshSince'] || jsonb_build_object('needs', jsonb_build_array(
    jsonb_build_object('itemId', data->'itemId', 'depth', data->'depth', 'freshSince', data->'freshSince')))`);

export async function up(db: Kysely<unknown>): Promise<void> {
  // Defaults cost the stored rows no rewrite, so their period begins now.
  await sql`
    alter table items
      add column text_since timestamptz default now(),
      add column loaned_at timestamptz,
      add column account_gone boolean not null default false;
    update items set text_since = 'epoch' where deleted;
    create index items_with_text on items (text_since) where text_since is not null;
    create index items_on_loan on items (loaned_at) where text_since is null and loaned_at is not null;
    create index items_of_gone_accounts on items (author_key) where account_gone;
    create index items_off_profile on items (id) where off_profile and text_since is not null;
    create index comments_with_title on items (post_id) where kind = 'comment' and title is not null;

    alter table case_events add column erased boolean not null default false;
    create index findings_with_text on case_events (at) where not erased and event->>'type' = 'found';
    create index cases_by_age on cases (opened_at);

    alter table actions add column text_since timestamptz default now();
    create index actions_with_text on actions (text_since) where text_since is not null;
    create index actions_by_case on actions (case_id) where case_id is not null;

    alter table explanations add column text_since timestamptz;
    update explanations set text_since = started_at where state->>'text' <> '' or state->>'spareText' <> '';
    create index explanations_with_text on explanations (text_since) where text_since is not null;

    create table walks (name text primary key, position text not null);
    create table redraw_lanes (name text primary key, booked_until timestamptz not null);

    update parked_jobs set data = ${HISTORY_JOB} where queue = 'history';
    do $$ begin
      if to_regclass('pgboss.job') is not null then
        update pgboss.job set data = ${HISTORY_JOB} where name = 'history';
      end if;
    end $$;
  `.execute(db);
}
