import { sql } from "kysely";
import { sameName } from "../../input/names.ts";
import { changeCases, loadCase } from "../../pipeline/cases/case-log.ts";
import { recordFindings } from "../../pipeline/cases/findings.ts";
import { requestAction } from "../../pipeline/cases/request-action.ts";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import type { Services } from "../../pipeline/feature.ts";
import { subjectFor } from "../../pipeline/judging/subject.ts";
import { findItem } from "../../store/items/stored-items.ts";
import type { Queue } from "../../store/jobs/queues.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import type { Db, Store } from "../../store/store.ts";
import { exclusionInputs } from "./exclusion.ts";
import { findingOf } from "./finding.ts";
import { storedInputs } from "./inputs.ts";
import { step } from "./machine.ts";
import { requestFor } from "./requests.ts";
import { listenUntil, wakeAt } from "./schedule.ts";
import { watchPeriod } from "./scores.ts";
import { explainSettings } from "./settings.ts";
import { EXPLAIN_CHECK, type Explanation, type Input } from "./state.ts";
import { isWanted, readyTasks } from "./tasks.ts";
import type { TemplateValues } from "./templates.ts";

export interface ExplanationJob {
  postId: string;
  replyNoticed?: boolean;
  /** Postgres releases a job by its own clock, which may be ahead of ours. */
  notBefore?: number;
  /** Readings of the conversation that have failed in a row. */
  failures?: number;
}

export const explanationQueue: Queue<ExplanationJob> = { name: "explanation", workers: 3 };

export async function loadExplanation(db: Db, postId: string): Promise<Explanation | undefined> {
  return (await db.selectFrom("explanations").select("state").where("postId", "=", postId).executeTakeFirst())?.state;
}

/** Feeds the machine what is new, and stores its state, its card, its actions and its next deadline in one transaction. */
export function advance(
  store: Store,
  botName: string,
  postId: string,
  newInputs: Input[] = [],
): Promise<Explanation | undefined> {
  return changeCases(store, async (store) => {
    const caughtUp = await catchUp(store.db, botName, postId, newInputs);
    if (!caughtUp) return undefined;
    const { before, facts, now } = caughtUp;
    const { alert } = caughtUp.state;
    if (alert) {
      const finding = findingOf(caughtUp.state, alert, facts.settings);
      await recordFindings(store, facts.post, [
        { finding, actions: [], needsNewCard: alert.serial !== before.alert?.serial },
      ]);
    }
    const state = await startTasks(store, caughtUp.state, facts, now);
    await save(store, state, facts);
    return state;
  });
}

/** Asked by the outbox just before it sends. A reply, a moderator or a new flair may have overtaken the action. */
export async function isStillWanted({ store: { db }, reddit }: Services, action: Action): Promise<boolean> {
  const botName = await reddit.botName();
  const postId = action.itemId ?? "";
  const againstThePost = action.request.type === "remove" || action.request.type === "report";
  const caughtUp = await catchUp(db, botName, postId, againstThePost ? await exclusionInputs(db, postId) : []);
  const task = caughtUp?.state.tasks.find(({ actionId }) => actionId === action.id);
  if (!caughtUp || !task) return false;
  const { state, facts } = caughtUp;
  const switchedOff = state.phase === "failed" && task.type === "remove" && !facts.settings.removeWithCommentScore;
  return isWanted(state, task) && !switchedOff;
}

async function catchUp(
  db: Db,
  botName: string,
  postId: string,
  newInputs: Input[],
): Promise<{ before: Explanation; state: Explanation; facts: TemplateValues; now: number } | undefined> {
  const before = await loadExplanation(db, postId);
  const subject = await subjectFor(db, botName, postId);
  const post = subject?.item ?? (await findItem(db, postId));
  if (!before || !post) return undefined;
  const settings = explainSettings(subject?.settings ?? (await loadSettings(db, post.subreddit)));
  const switchedOff: Input[] = subject && settings.enabled ? [] : [{ type: "switched-off" }];
  const now = Date.now();
  const inputs = [...(await storedInputs(db, before, post, botName)), ...switchedOff, ...newInputs];
  const state = inputs.reduce((current, input) => step(current, input, settings, now), before);
  const writer = state.comment && (await findItem(db, state.comment.id))?.author;
  const commentIsFormerBots = Boolean(writer) && !sameName(writer ?? null, botName);
  return { before, state, facts: { post, botName, commentIsFormerBots, settings }, now };
}

async function startTasks(store: Store, state: Explanation, facts: TemplateValues, now: number): Promise<Explanation> {
  const [task] = readyTasks(state);
  if (!task) return state;
  const { post, settings } = facts;
  const request = requestFor(task, state, facts);
  let input: Input = { type: "settled", taskId: task.id, status: "skipped" };
  if (request) {
    // What is done to the post itself shows on its card. Comments and mail would only crowd it.
    const inCase = ["remove", "approve", "report"].includes(request.type)
      ? await loadCase(store.db, "itemId", post.id)
      : undefined;
    const intent = {
      request,
      by: { kind: "check", name: EXPLAIN_CHECK },
      subreddit: post.subreddit,
      itemId: post.id,
    } as const;
    input = { type: "started", taskId: task.id, actionId: (await requestAction(store, intent, inCase)).id };
  }
  return startTasks(store, step(state, input, settings, now), facts, now);
}

async function save({ db, jobs }: Store, state: Explanation, { post, settings }: TemplateValues): Promise<void> {
  const dateOf = (time: number | undefined): Date | null => (time === undefined ? null : new Date(time));
  const wake = dateOf(wakeAt(state, settings));
  const row = db.updateTable("explanations").where("postId", "=", post.id);
  await row
    .set({
      state: JSON.stringify(state),
      textSince: state.text || state.spareText ? sql`coalesce(text_since, now())` : null,
      commentId: state.comment?.id,
      conversationId: state.conversation?.id,
      listenUntil: dateOf(listenUntil(state)),
      watchingScores: watchPeriod(state, settings) !== undefined,
    })
    .execute();
  const moved = await row
    .set({ wakeAt: wake })
    .where("wakeAt", "is distinct from", wake)
    .returning("postId")
    .executeTakeFirst();
  if (!moved || !wake) return;
  const job = { postId: post.id, notBefore: wake.getTime() };
  await jobs.enqueue(db, explanationQueue, job, { delayMs: job.notBefore - Date.now() + 10, priority: 1 });
}
