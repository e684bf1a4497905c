import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  // A team may upgrade and change its route in one step, so the bot's name is taken from what it has done.
  await sql`
    create table bot_accounts (name text primary key, retired_at timestamptz);
    insert into bot_accounts (name)
    select name from (
      select author_key as name, actions.created_at as at from actions join items on items.id = created->>'id'
      union all
      select lower(doer), at from verdicts join items on items.id = item_id,
        lateral (select case outcome when 'removed' then removed_by else approved_by end as doer) as shown
      where action_id is not null and doer !~* '^(reddit|automoderator)$| '
        and not exists (select from verdicts as other where other.item_id = items.id and other.action_id is null)
    ) as deeds where name is not null group by name order by max(at) desc limit 1;

    create table activity_cursors (
      subreddit text primary key,
      cursor text not null,
      read_at timestamptz not null,
      reconciled_at timestamptz not null
    );

    create table thread_readings (
      post_id text primary key references items on delete cascade,
      comment_count integer not null,
      read_at timestamptz not null
    )
  `.execute(db);
}
