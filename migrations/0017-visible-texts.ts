import { type Kysely, sql } from "kysely";
import { comparedTextOf, visibleTextOf } from "../src/store/items/item-text.ts";
import { searchKeys } from "../src/text/fingerprint.ts";
import { lineMarks } from "../src/text/line-marks.ts";

const BATCH = 2000;

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    alter table items add column link_keys text[] not null default '{}';
    alter table campaign_texts add column lines smallint[] not null default '{}';
    alter table campaigns
      add column returned boolean not null default false,
      add column removes_until timestamptz,
      add column removes_for jsonb;
    create index campaigns_removing on campaigns (removes_until) where removes_until is not null;

    create table removed_texts (
      item_id text primary key references items on delete cascade,
      removed_at timestamptz not null,
      removed_by jsonb not null,
      keys integer[] not null,
      bytes bytea not null,
      size integer not null,
      lines smallint[] not null,
      link_keys text[] not null
    );
    create index removed_texts_by_key on removed_texts using gin (keys) with (fastupdate = off);

    create table accounts (
      author_key text primary key,
      created_at timestamptz,
      karma integer,
      read_at timestamptz not null
    );
    create table unread_authors (
      item_id text primary key references items on delete cascade,
      depth integer not null,
      fresh_since timestamptz not null,
      urgency integer not null,
      asked_at timestamptz not null
    );

    -- Has the removals whose text is still kept remembered, at the next start.
    insert into parked_jobs (queue, data, priority, run_at)
    select 'updates', jsonb_build_object('itemIds', jsonb_agg(id)), -1, now()
    from (
      select id, row_number() over () / 100 as batch from items
      where text_since is not null and id in (select item_id from verdicts where outcome = 'removed')
    ) as removed group by batch
  `.execute(db);
  await rereadTexts(db);
  await sql`create index items_by_link on items using gin (link_keys) with (fastupdate = off) where link_keys <> '{}'`.execute(
    db,
  );
}

type Row = Parameters<typeof comparedTextOf>[0] & { id: string };

/** With the running release's own code, since that is what the stored forms must match. */
async function rereadTexts(db: Kysely<unknown>): Promise<void> {
  for (let after = ""; ; ) {
    const { rows } = await sql<Row & { indexed: boolean }>`
      select id, kind, title, body, url, exists (select from campaign_texts where item_id = id) as indexed
      from items where id > ${after} and comparable <> '' order by id limit ${BATCH}`.execute(db);
    after = rows.at(-1)?.id ?? "";
    if (!after) return;
    const read = rows.map((row) => {
      const { comparable, linkKeys } = comparedTextOf(row);
      const index = row.indexed && {
        keys: searchKeys(comparable, linkKeys),
        lines: lineMarks(visibleTextOf(row).whole),
      };
      return { id: row.id, words: comparable, links: linkKeys, ...index };
    });
    await sql`
      with reread as (
        select * from json_to_recordset(${JSON.stringify(read)})
          as reread(id text, words text, links text[], keys integer[], lines smallint[])
      ), texts as (
        update items set comparable = words, link_keys = links from reread
        where items.id = reread.id and (comparable <> words or links <> '{}')
      )
      update campaign_texts set comparable = words, keys = reread.keys, lines = reread.lines from reread
      where item_id = reread.id`.execute(db);
  }
}
