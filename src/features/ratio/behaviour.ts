import type { Line } from "../../chat/card.ts";
import { roughDuration } from "../../input/durations.ts";
import type { Reddit } from "../../reddit/reddit.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import type { Db, Store } from "../../store/store.ts";
import { findWatched } from "../../store/subreddits/watch-list.ts";
import { counting } from "../../text/counting.ts";
import { postFigures } from "./post-figures.ts";
import { CAUTION, describeRatio, quotient, sumOf } from "./ratio.ts";
import { REPLY_PERIOD_MS, type ReplyFigures, replyFigures } from "./reply-figures.ts";

/** Three requests at most. */
const MOST_REFRESHED = 300;
const FEWEST_REPLIES = 10;

/** Reads the scores of a user's recent posts and comments again. Those that are still moving go first. */
export async function refreshAuthor(store: Store, reddit: Reddit, author: string, subreddit: string): Promise<void> {
  const recent = await store.db
    .selectFrom("items")
    .select("id")
    .where((row) => row.and({ authorKey: author.toLowerCase(), subredditKey: subreddit.toLowerCase(), deleted: false }))
    .where("createdAt", ">", new Date(Date.now() - REPLY_PERIOD_MS))
    .orderBy("scoreSettled")
    .orderBy("createdAt", "desc")
    .limit(MOST_REFRESHED)
    .execute();
  const ids = recent.map(({ id }) => id);
  await storeItems(store, await reddit.current(ids, "interactive"));
}

/** A user's behaviour figures in one subreddit, for `/score`. Empty if nothing recent is known of them there. */
export async function behaviourLines(db: Db, botName: string, author: string, subreddit: string): Promise<Line[]> {
  const all = await postFigures(db, botName, { subreddits: [subreddit.toLowerCase()], author });
  const posts = all.filter(({ deleted }) => !deleted);
  const figures = await replyFigures(db, author, subreddit);
  const watchedMs = Date.now() - ((await findWatched(db, subreddit))?.watchedSince.getTime() ?? 0);
  const partly = watchedMs < REPLY_PERIOD_MS ? ` (watched for only ${roughDuration(watchedMs)})` : "";
  const { replies, answeredByRespondee, answeredByOp, userReports } = figures;
  const lines: Line[] = [];
  if (posts.length > 0)
    lines.push([{ bold: "Last 24 hours" }, `: ${counting(posts.length, "post")} · ${describeRatio(sumOf(posts))}`]);
  if (replies + userReports > 0) lines.push([{ bold: "Last 30 days" }, `${partly}: ${describeReplies(figures)}`]);
  if (answeredByRespondee + answeredByOp > 0)
    lines.push([`Answered by the person replied to: ${answeredByRespondee} · by the OP: ${answeredByOp}`]);
  if (userReports > 0) lines.push([`User reports received: ${userReports}`]);
  return isWorthALook(figures) ? [...lines, [CAUTION]] : lines;
}

type ReplyCounts = Pick<ReplyFigures, "replies" | "hidden" | "likes">;

function isWorthALook({ replies, hidden, likes }: ReplyCounts): boolean {
  return replies - hidden >= FEWEST_REPLIES && replies - hidden > likes;
}

export function describeReplies(counts: ReplyCounts): string {
  const { replies, hidden, likes } = counts;
  if (replies === 0) return "no replies in other people's threads";
  const counted = `${counting(replies, "reply", "replies")} in other people's threads`;
  const scored = replies - hidden;
  if (scored === 0) return `${counted}, whose scores are hidden`;
  const rate =
    likes === 0 ? "no upvotes" : `${counting(likes, "upvote")} · Replies per upvote: ${quotient(scored, likes)}`;
  const leftOut = hidden > 0 ? ` (without ${hidden} whose score is hidden)` : "";
  return `${counted}, ${rate}${leftOut}${isWorthALook(counts) ? " · worth a look" : ""}`;
}
