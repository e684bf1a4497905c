import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create table parked_jobs (
      id bigint generated always as identity primary key,
      queue text not null,
      data jsonb not null,
      priority integer not null,
      run_at timestamptz not null,
      failed_at timestamptz
    );

    -- Unlogged: it is written for every request, and Reddit's next answer makes up for its loss.
    create unlogged table reddit_budget (
      only_row boolean primary key default true check (only_row),
      state jsonb not null
    );

    -- From the making of a backup to its restoring: Modroom may have done things then that it no longer knows of.
    create table forgotten_periods (
      began_at timestamptz not null,
      ended_at timestamptz not null,
      resumed boolean not null default false
    );

    -- The outbox looks on Reddit before it repeats an action that has a sent_at.
    create function suspect_forgotten_attempt() returns trigger language plpgsql as $$
    begin
      new.sent_at := (
        select min(began_at) from forgotten_periods
        where ended_at > (select created_at from items where id = new.item_id)
      );
      return new;
    end $$;
    create trigger suspect_forgotten_attempt before insert on actions for each row
      when (new.sent_at is null and new.status = 'pending' and new.actor->>'kind' = 'check')
      execute function suspect_forgotten_attempt();
  `.execute(db);
}
