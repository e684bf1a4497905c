import { sql } from "kysely";
import { pino } from "pino";
import { handoverQueue } from "../../pipeline/cases/case-log.ts";
import type { Feature, Services } from "../../pipeline/feature.ts";
import { USUAL_PACE } from "../../pipeline/pace.ts";
import type { Reddit } from "../../reddit/reddit.ts";
import type { Db } from "../../store/db/db.ts";
import type { Jobs } from "../../store/jobs/jobs.ts";
import { noteCard } from "./flags.ts";

/** No account can have this name, so nobody in the archive passes for the bot. */
export const NO_BOT = "[modroom]";

export interface OfflineServices extends Services {
  /** The archive's present, and the one kind of job that makes cards: for copies whose card has closed without them. */
  clock: { now: number; handovers: { job: { cardId: string }; dueAt: number }[] };
}

/** The service with its ways out closed: a card is only counted, other jobs are dropped, and asking Reddit is a fault. */
export function offlineServices(db: Db, features: readonly Feature[]): OfflineServices {
  const nothing = async (): Promise<void> => {};
  const clock: OfflineServices["clock"] = { now: 0, handovers: [] };
  const enqueue: Jobs["enqueue"] = async (_, { name }, job, { delayMs = 0 } = {}) => {
    if (name === handoverQueue.name)
      clock.handovers.push({ job: job as { cardId: string }, dueAt: clock.now + delayMs });
  };
  const jobs: Jobs = { enqueue, work: nothing, stop: nothing, showCard: noteCard };
  const reddit = new Proxy({} as Reddit, {
    get(_, method) {
      if (method === "botName") return async () => NO_BOT;
      throw new Error(`A check asked Reddit for ${String(method)} while trying an archive`);
    },
  });
  return { store: { db, jobs }, reddit, log: pino({ enabled: false }), pace: USUAL_PACE, features, clock };
}

/** Watches the subreddits with these keys, or all, as if from before their first item. Returns the keys that have items. */
export async function watchArchived(db: Db, keys: readonly string[]): Promise<Set<string>> {
  const { rows } = await sql<{ key: string }>`
    insert into subreddits (key, name, watched, backfilled, moderators, watched_since,
      posts_read_at, comments_read_at, log_read_at, modmail_read_at, edits_read_at)
    select key, name, true, true, array(select name from archive_moderators where subreddit_key = key), 'epoch',
      now(), now(), now(), now(), now()
    from (select lower(subreddit) as key, min(subreddit) as name from archive_items group by 1) as archived
    where ${keys.length === 0} or key = any(${keys})
    returning key`.execute(db);
  return new Set(rows.map(({ key }) => key));
}

/** What the archive has of an author is their whole profile, and never out of date. */
export async function holdHistories(db: Db): Promise<void> {
  await sql`
    insert into author_histories (author_key, fetched_at, availability, depth, complete, reaches_back_to)
    select lower(author), '9999-01-01', 'available', count(*), true, 'epoch'
    from archive_items where author is not null group by 1`.execute(db);
}
