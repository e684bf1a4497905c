import { sql } from "kysely";
import { DAY } from "../../input/durations.ts";
import { amongBotAccounts } from "../../store/bot-accounts.ts";
import type { Db } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { AUTOMODERATOR, teamAccountOf } from "../../text/reddit-site.ts";
import { type Engagement, reactionsOf } from "./ratio.ts";

export const YOUNG_MS = DAY;

const COLUMNS = [
  "id",
  "subreddit",
  "author",
  "title",
  "permalink",
  "createdAt",
  "score",
  "upvoteShare",
  "commentCount",
  "official",
  "removedBy",
  "deleted",
  "traits",
] as const;

export type PostFigures = Pick<StoredItem, (typeof COLUMNS)[number]> & Engagement;

/** Particular posts, or those of the last day in some subreddits. */
type Posts = { ids: string[] } | { subreddits: string[]; author?: string; fewestComments?: number };

/** Reddit counts all comments. Those that we have seen from the author and the team's bots are taken off. */
export async function postFigures(db: Db, botName: string, which: Posts): Promise<PostFigures[]> {
  let query = db
    .selectFrom("items as post")
    .select(COLUMNS)
    .select(
      sql<number>`(select count(*)::int from items where post_id = post.id and by_op and not deleted)`.as("byAuthor"),
    )
    .where("kind", "=", sql.lit("post"));
  if ("ids" in which) query = query.where("id", "=", sql<string>`any(${which.ids})`);
  else {
    query = query
      .where("subredditKey", "=", sql<string>`any(${which.subreddits})`)
      .where("createdAt", ">", new Date(Date.now() - YOUNG_MS));
    if (which.author) query = query.where("authorKey", "=", which.author.toLowerCase());
    if (which.fewestComments) query = query.where("commentCount", ">=", which.fewestComments);
  }
  const posts = await query.execute();
  const byBots = await commentsByBots(db, botName, posts);
  return posts.map(({ byAuthor, ...post }) => ({
    ...post,
    comments: Math.max(0, (post.commentCount ?? 0) - byAuthor - (byBots.get(post.id) ?? 0)),
    reactions: reactionsOf(post.score),
  }));
}

async function commentsByBots(
  db: Db,
  botName: string,
  posts: Pick<StoredItem, "subreddit" | "createdAt">[],
): Promise<Map<string, number>> {
  if (posts.length === 0) return new Map();
  const teamAccounts = new Set(posts.map(({ subreddit }) => teamAccountOf(subreddit)));
  const bots = [botName, AUTOMODERATOR, ...teamAccounts].map((name) => name.toLowerCase());
  const since = posts.reduce((earliest, { createdAt }) => Math.min(earliest, +createdAt), Date.now());
  const rows = await db
    .selectFrom("items")
    .select(["postId", sql<number>`count(*)::int`.as("count")])
    .where("authorKey", "in", amongBotAccounts(bots))
    .where("createdAt", ">=", new Date(since))
    .where((row) => row.and({ kind: "comment", byOp: false, deleted: false }))
    .groupBy("postId")
    .execute();
  return new Map(rows.map(({ postId, count }) => [postId, count]));
}
