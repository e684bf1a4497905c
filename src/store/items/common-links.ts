import { sql } from "kysely";
import { DAY } from "../../input/durations.ts";
import { isOrdinaryLink } from "../../text/ordinary-links.ts";
import { linkKey } from "../../text/visible-text.ts";
import { batched, byQuestion, numbered } from "../db/batched.ts";
import type { Db } from "../store.ts";

/** A link is common in a community once so many people have posted it there, long enough ago to have been removed. */
const COMMON = { authors: 3, afterMs: DAY, mostRemoved: 0.2 };
const MOST_READ = 200;

/** Of an item's links, those that not everybody posts. */
export async function uncommonLinks(
  db: Db,
  { authorKey, createdAt }: { authorKey: string | null; createdAt: Date },
  links: readonly string[],
): Promise<string[]> {
  const candidates = links.filter((link) => !isOrdinaryLink(link));
  if (candidates.length === 0) return [];
  const until = new Date(+createdAt - COMMON.afterMs);
  const common = await commonKeys(db, { wanted: candidates.map(linkKey), author: authorKey, until });
  return candidates.filter((link) => !common.includes(linkKey(link)));
}

const commonKeys = batched(async (db, asked: readonly { wanted: string[]; author: string | null; until: Date }[]) => {
  // Fenced off, so that the index of links is used and not that of times.
  const { rows } = await sql<{ at: number; key: string }>`
    select at, key
    from jsonb_to_recordset(${numbered(asked)}) as asked(at int, wanted text[], author text, until timestamptz),
      unnest(wanted) as key,
      lateral (
        select author_key, removed_by is not null or coalesce((
          select outcome = 'removed' from verdicts where item_id = linking.id and not cancelled
          order by verdicts.at desc, seq desc limit 1), false) as removed
        from (
          select id, author_key, subreddit_key, created_at, removed_by from items
          where link_keys <> '{}' and link_keys @> array[key] offset 0) as linking
        where created_at < until and author_key <> asked.author
          and subreddit_key in (select subreddits.key from subreddits where watched)
        limit ${MOST_READ}
      ) as earlier
    group by at, key
    having count(distinct author_key) >= ${COMMON.authors} and avg(removed::int) <= ${COMMON.mostRemoved}`.execute(db);
  return byQuestion(asked, rows).map((found) => found.map(({ key }) => key));
});
