import { sql } from "kysely";
import { HOUR } from "../../input/durations.ts";
import type { Services } from "../../pipeline/feature.ts";
import { subjectFor } from "../../pipeline/judging/subject.ts";
import { ITEMS_PER_REQUEST } from "../../reddit/reddit.ts";
import type { Db } from "../../store/db/db.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { inForce } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { addToPeaks } from "./peaks.ts";
import { type PostFigures, postFigures, YOUNG_MS } from "./post-figures.ts";
import { isDogpiled } from "./ratio.ts";
import { ratioSettings } from "./settings.ts";
import { subredditsToRead } from "./subreddits.ts";
import { type Trend, updateCard } from "./tracking.ts";
import { withSample } from "./trend.ts";

/** Counted in polls. At the usual pace: half a minute, a minute and five minutes. */
const READ_EVERY = { busy: 8, fresh: 15, quiet: 75 };
const EDIT_EVERY_POLLS = 15;

/** One request for the hundred young posts that are most overdue, if any is due at all. */
export async function refreshYoungPosts(services: Services): Promise<void> {
  const { store, reddit, pace } = services;
  const { db } = store;
  const trends = await mostOverdue(db, await subredditsToRead(services), pace.pollMs * READ_EVERY.busy);
  if (!trends.some(({ overdue }) => overdue >= 1)) return;
  const ids = trends.map(({ postId }) => postId);
  await storeItems(store, await reddit.current(ids, "intake"));
  const botName = await reddit.botName();
  const figures = new Map((await postFigures(db, botName, { ids })).map((post) => [post.id, post]));
  const readings = trends.flatMap((trend) => {
    const post = figures.get(trend.postId);
    return post ? { trend, post } : [];
  });
  await storeReadings(db, readings, pace.pollMs);

  const stored = await loadStoredSettings(db);
  for (const { trend, post } of readings) {
    const settings = ratioSettings.valuesIn(inForce(stored, post.subreddit.toLowerCase()));
    const subject = (trend.shownAt || isDogpiled(post, settings)) && (await subjectFor(db, botName, post.id));
    if (subject) await updateCard(store, subject, post, pace.pollMs * EDIT_EVERY_POLLS);
  }
}

/** Overdue is measured in each post's own interval, so when not all fit, the busy ones keep their lead. */
async function mostOverdue(db: Db, subreddits: string[], busyMs: number): Promise<(Trend & { overdue: number })[]> {
  // The poll sees the newest posts' counts for free, and so wakes a quiet one that has begun to grow.
  const intervalMs = sql`case when items.comment_count > post_trends.comment_count then least(interval_ms, ${busyMs}) else interval_ms end`;
  return db
    .selectFrom("postTrends")
    .innerJoin("items", "items.id", "postTrends.postId")
    .selectAll("postTrends")
    .select(sql<number>`extract(epoch from ${new Date()} - read_at)::float * 1000 / ${intervalMs}`.as("overdue"))
    .where("subredditKey", "=", sql<string>`any(${subreddits})`)
    .where("createdAt", ">", new Date(Date.now() - YOUNG_MS))
    .orderBy("overdue", "desc")
    .limit(ITEMS_PER_REQUEST)
    .execute();
}

async function storeReadings(db: Db, readings: { trend: Trend; post: PostFigures }[], pollMs: number): Promise<void> {
  const now = Date.now();
  const rows = readings.map(({ trend, post }) => {
    const growing = post.comments > (trend.samples.at(-1)?.[1] ?? 0);
    const closelyWatched = trend.shownAt !== null || now - post.createdAt.getTime() < HOUR;
    const activity = growing ? "busy" : closelyWatched && !post.deleted && !post.removedBy ? "fresh" : "quiet";
    const samples = withSample(trend.samples, [now, post.comments]);
    return { id: post.id, interval_ms: READ_EVERY[activity] * pollMs, comment_count: post.commentCount, samples };
  });
  await sql`
    update post_trends
    set read_at = ${new Date(now)}, interval_ms = reading.interval_ms, comment_count = reading.comment_count, samples = reading.samples
    from jsonb_to_recordset(${JSON.stringify(rows)}) as reading(id text, interval_ms integer, comment_count integer, samples jsonb)
    where post_id = reading.id`.execute(db);
  await addToPeaks(
    db,
    readings.map(({ post }) => [post.id, post]),
  );
}
