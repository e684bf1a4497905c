import { type Kysely, sql } from "kysely";

// One walk of the index for all of a text's keys. In a plain query the planner would often scan the table instead.
export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`
    create function campaign_texts_sharing(wanted integer[], own text)
    returns table (item_id text, created_at timestamptz, comparable text, lines smallint[], shared bigint)
    language plpgsql stable rows 2 set enable_seqscan = off set plan_cache_mode = force_generic_plan as $$ begin
      return query select t.item_id, t.created_at, t.comparable, t.lines, (select count(*) from unnest(t.keys) key where key = any(wanted))
        from campaign_texts t where t.keys && wanted and t.item_id <> own;
    end $$;

    create function removed_texts_sharing(wanted integer[], own text)
    returns table (item_id text, removed_at timestamptz, shared bigint)
    language plpgsql stable rows 2 set enable_seqscan = off set plan_cache_mode = force_generic_plan as $$ begin
      return query select t.item_id, t.removed_at, (select count(*) from unnest(t.keys) key where key = any(wanted))
        from removed_texts t where t.keys && wanted and t.item_id <> own;
    end $$
  `.execute(db);
}
