import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create index card_messages_by_channel on card_messages (platform, channel_id, attempted_at);

    create table summaries (
      id uuid primary key default gen_random_uuid(),
      title text not null,
      platform text,
      channel_id text,
      grown_at timestamptz not null default now(),
      redraw_at timestamptz not null default '-infinity'
    );

    create table held_cards (
      card_id uuid not null,
      summary_id uuid not null references summaries on delete cascade,
      seq bigint generated always as identity,
      source text not null,
      subreddit text,
      open boolean not null,
      primary key (card_id, summary_id)
    );
    create index held_cards_by_summary on held_cards (summary_id, seq);

    create table open_campaigns (id uuid primary key references campaigns on delete cascade);
    insert into open_campaigns
    select id from campaigns where shown and dismissed_by is null and exists (
      select from card_items join items on items.id = item_id
      where card_id = campaigns.id and not deleted and removed_by is null and approved_by is null and not coalesce(
        (select not (undo and outcome = 'approved') from verdicts
          where verdicts.item_id = items.id and not cancelled order by at desc, verdicts.seq desc limit 1), false)
    );
  `.execute(db);
}
