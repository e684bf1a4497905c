import { sql } from "kysely";
import type { KnownItem, KnownVerdict, Memory } from "../reddit/memory.ts";
import type { Db } from "./db/db.ts";
import { watchedSubreddits } from "./subreddits/watch-list.ts";

export function redditMemory(db: Db): Memory {
  return {
    watched: async () => (await watchedSubreddits(db)).flatMap(({ name, lostReason }) => (lostReason ? [] : name)),
    async items(ids) {
      const { rows } = await sql<KnownItem & { id: string }>`
        select id, subreddit, edited_at, removed_by, approved_by, approved_at, revised_at, traits->'reports' as reports,
          case when not deleted and coalesce(text_since, loaned_at) is not null then body end as body
        from items where id = any(${ids})`.execute(db);
      return new Map(rows.map((row) => [row.id, row]));
    },
    async verdicts(ids) {
      const { rows } = await sql<KnownVerdict & { itemId: string }>`
        select distinct on (item_id) item_id, outcome, at,
          case when actor->>'kind' in ('reddit', 'filter') then actor->>'name' end as by
        from verdicts where item_id = any(${ids}) and not cancelled order by item_id, at desc, seq desc`.execute(db);
      return new Map(rows.map((row) => [row.itemId, row]));
    },
  };
}
