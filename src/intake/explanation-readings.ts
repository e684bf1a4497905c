import { advance, loadExplanation } from "../checks/explanations/driver.ts";
import { conversationInput } from "../checks/explanations/inputs.ts";
import { readingDueAt } from "../checks/explanations/schedule.ts";
import { judgeScores } from "../checks/explanations/scores.ts";
import { explainSettings } from "../checks/explanations/settings.ts";
import type { Input } from "../checks/explanations/state.ts";
import { MINUTE } from "../input/durations.ts";
import { findItem, storeItems } from "../items/stored-items.ts";
import { type ExplanationJob, explanationQueue } from "../jobs/queues.ts";
import { isRefusal, RedditError } from "../reddit/reddit-error.ts";
import { inForce, loadStoredSettings } from "../settings/stored-settings.ts";
import type { Intake } from "./intake.ts";

/** Moves one post's flow on, after reading its conversation if a reply was noticed or a deadline has passed. */
export async function attendToExplanation(intake: Intake, job: ExplanationJob): Promise<void> {
  const { store, reddit, pace } = intake;
  const state = await loadExplanation(store.db, job.postId);
  if (!state) return;
  const overdueMs = Date.now() - (readingDueAt(state) ?? Number.POSITIVE_INFINITY);
  try {
    const conversationId = job.replyNoticed || overdueMs >= 0 ? state.conversation?.id : undefined;
    const news = conversationId
      ? [await read(intake, job.postId, conversationId, state.phase === "awaiting" && overdueMs >= 0)]
      : [];
    await advance(store, await reddit.botName(), job.postId, news);
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    const delayMs = error.retryAfterMs || Math.min(MINUTE, Math.max(pace.pollMs * 2, overdueMs / 4));
    await store.jobs.enqueue(store.db, explanationQueue, job, { delayMs });
  }
}

async function read(
  { store, reddit }: Intake,
  postId: string,
  conversationId: string,
  atDeadline: boolean,
): Promise<Input> {
  // A post that is already gone needs no card.
  if (atDeadline) await storeItems(store.db, await reddit.current([postId], "action"));
  const author = (await findItem(store.db, postId))?.author ?? null;
  const readAt = Date.now();
  try {
    return conversationInput(
      await reddit.modmail.read(conversationId, "action"),
      author,
      await reddit.botName(),
      readAt,
    );
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { type: "unreadable", reason: error.message };
  }
}

/** Reads the scores of all watched posts and their comments, 100 to a request. */
export async function refreshExplanationScores({ store, reddit }: Intake): Promise<void> {
  const watched = await store.db
    .selectFrom("explanations")
    .select(["postId", "commentId", "state"])
    .where("watchingScores", "=", true)
    .execute();
  if (watched.length === 0) return;
  const items = await reddit.current(
    watched.flatMap(({ postId, commentId }) => [postId, commentId ?? postId]),
    "intake",
  );
  await storeItems(store.db, items);
  const byId = new Map(items.map((item) => [item.id, item]));
  const stored = await loadStoredSettings(store.db);

  for (const { postId, commentId, state } of watched) {
    const [post, comment] = [byId.get(postId), byId.get(commentId ?? "")];
    if (!post || !comment) continue;
    const scores = { comment: comment.score, post: post.score, postCreatedAt: post.createdAt.getTime() };
    const settings = explainSettings(inForce(stored, post.subreddit.toLowerCase()));
    const gone = [post, comment].some(({ removedBy, deleted }) => removedBy || deleted);
    // Most readings change nothing, and those need no transaction.
    if (gone || judgeScores({ state, settings, now: Date.now() }, scores)) {
      await advance(store, await reddit.botName(), postId, gone ? [] : [{ type: "scores", scores }]);
    }
  }
}
