import { MINUTE } from "../../input/durations.ts";
import type { Services } from "../../pipeline/feature.ts";
import { reachableItems } from "../../pipeline/intake/side-readings.ts";
import { mayPass, RedditError } from "../../reddit/reddit-error.ts";
import { findRows } from "../../store/db/db.ts";
import { findItem, storeItems } from "../../store/items/stored-items.ts";
import { inForce } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { advance, type ExplanationJob, explanationQueue } from "./driver.ts";
import { exclusionInputs } from "./exclusion.ts";
import { conversationInput } from "./inputs.ts";
import { readingDueAt } from "./schedule.ts";
import { judgeScores } from "./scores.ts";
import { explainSettings } from "./settings.ts";
import type { Input } from "./state.ts";

/** How often a conversation is tried before it counts as unreadable. */
const MOST_FAILURES = { refused: 3, transient: 45 };

/** Moves one post's flow on, and reads its conversation if a reply was noticed or a deadline has passed. */
export async function runExplanationJob(services: Services, job: ExplanationJob): Promise<void> {
  const { store, reddit, pace } = services;
  const { postId, replyNoticed, notBefore = 0 } = job;
  const retryIn = (delayMs: number, failures?: number): Promise<void> =>
    store.jobs.enqueue(store.db, explanationQueue, { ...job, failures }, { delayMs });
  if (Date.now() < notBefore) return retryIn(Math.max(pace.pollMs / 4, notBefore - Date.now()));

  let failures = job.failures ?? 0;
  let overdueMs = 0;
  try {
    const botName = await reddit.botName();
    const state = await advance(store, botName, postId, await exclusionInputs(store.db, postId));
    overdueMs = Date.now() - ((state && readingDueAt(state)) ?? Number.POSITIVE_INFINITY);
    const due = overdueMs >= 0;
    if (!state?.conversation || !(due || replyNoticed)) return;
    // A post that is gone or excluded by now needs no card. An outage fails here, before `failures` counts it.
    const [post] = due ? await reddit.current([postId], "action") : [];
    if (post) await storeItems(store, [post]);
    const exclusion = post ? await exclusionInputs(store.db, postId, post) : [];

    const author = (await findItem(store.db, postId))?.author ?? null;
    const readAt = Date.now();
    const inputs = await reddit.modmail.read(state.conversation.id, "action").then(
      (conversation): Input[] => [conversationInput(conversation, author, botName, readAt)],
      (error: RedditError): Input[] => {
        if (++failures < MOST_FAILURES[mayPass(error) ? "transient" : "refused"]) throw error;
        return due ? [{ type: "unreadable", reason: error.message }] : [];
      },
    );
    await advance(store, botName, postId, [...exclusion, ...inputs]);
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    const pauseMs = Math.max(pace.pollMs * (1 + failures), overdueMs / 4);
    await retryIn(error.retryAfterMs || Math.min(MINUTE, pauseMs), failures);
  }
}

/** Reads the scores of all watched posts and their comments, 100 to a request. */
export async function refreshVotes(services: Services): Promise<void> {
  const { store, reddit } = services;
  const watched = await findRows(store.db, "explanations", { watchingScores: true });
  if (watched.length === 0) return;
  const ids = watched.flatMap(({ postId, commentId }) => [postId, commentId ?? postId]);
  const items = await reddit.current(await reachableItems(services, ids), "intake");
  await storeItems(store, items);
  const byId = new Map(items.map((item) => [item.id, item]));
  const stored = await loadStoredSettings(store.db);

  for (const { postId, commentId, state } of watched) {
    const [post, comment] = [byId.get(postId), byId.get(commentId ?? "")];
    if (!post || !comment) continue;
    const scores = { comment: comment.score, post: post.score };
    const settings = explainSettings(inForce(stored, post.subreddit.toLowerCase()));
    const gone = [post, comment].some(({ removedBy, deleted }) => removedBy || deleted);
    // Most readings change nothing, and those need no transaction.
    if (gone || judgeScores({ state, settings, now: Date.now() }, scores)) {
      const inputs: Input[] = gone
        ? []
        : [...(await exclusionInputs(store.db, postId, post)), { type: "scores", scores }];
      await advance(store, await reddit.botName(), postId, inputs);
    }
  }
}

/** Has the flow take note of what happened to a post, or to the bot's comment on it. */
export async function wakeExplanations({ store: { db, jobs } }: Services, itemIds: string[]): Promise<void> {
  const explained = await db
    .selectFrom("explanations")
    .select("postId")
    .where((row) => row.or([row("postId", "in", itemIds), row("commentId", "in", itemIds)]))
    .execute();
  for (const job of explained) await jobs.enqueue(db, explanationQueue, job);
}
