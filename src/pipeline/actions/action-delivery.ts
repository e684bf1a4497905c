import { mayPass, NOT_SERVED, RedditError } from "../../reddit/reddit-error.ts";
import { updateRows } from "../../store/db/db.ts";
import { generalSettings } from "../../store/settings/general.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import { type Db, exclusively, inTransaction, type Store } from "../../store/store.ts";
import { PERMISSION_NAMES } from "../../store/subreddits/roster.ts";
import { loadCase } from "../cases/case-log.ts";
import { objectionTo } from "../cases/conflicts.ts";
import type { ActionResult } from "../cases/events.ts";
import { NOT_CALLED_FOR } from "../cases/findings.ts";
import { actionQueueFor } from "../cases/request-action.ts";
import { type Action, settleAction } from "../cases/settle-action.ts";
import { nameOf, VERBS } from "../cases/wording.ts";
import type { Services } from "../feature.ts";
import { isStillProposed } from "../judging/recheck.ts";
import { raiseNotice } from "../notices.ts";
import { listingLagOf } from "../pace.ts";
import { REPLY_TIMEOUT_MS } from "./await-action.ts";
import { findOwnComment } from "./earlier-attempt.ts";
import { effectOfPause } from "./pause.ts";
import { lackingPrerequisite } from "./prerequisite.ts";
import { readBeforeWriting } from "./read-before-write.ts";
import { permissionsNeeded, write } from "./reddit-writes.ts";
import { doubtLeftMs, followsWriteInDoubt, mustNotLandLate } from "./unanswered-writes.ts";

/** The pauses between attempts. A moderator is waiting and soon wants to know; the bot can sit out an outage. */
const RETRY_PAUSES_S = { moderator: [1, 3], automatic: [2, 10, 30, 60, 120, 300, 600, 1200] };
const LONGEST_THROTTLE_FOR_A_MODERATOR_MS = 60_000;
/** For this long, being held back by our own budget uses up none of an action's attempts. */
const FREE_WAITING_MS = { moderator: 10_000, automatic: 15 * 60_000 };
const RECHECK_MS = 2000;

/** Makes one attempt at a stored action, and then settles it or schedules the next attempt. */
export async function deliverAction(services: Services, { actionId }: { actionId: string }): Promise<void> {
  const { store, log } = services;
  const load = (db: Db): Promise<Action | undefined> =>
    db.selectFrom("actions").selectAll().where("id", "=", actionId).where("status", "=", "pending").executeTakeFirst();
  const waiting = await load(store.db);
  if (!waiting) return;
  await exclusively(store, lockFor(waiting), async (store) => {
    const action = await load(store.db);
    if (!action || (action.actor.kind === "check" && (await effectOfPause({ ...services, store }, action)) === "waits"))
      return;
    const result = await attempt({ ...services, store }, action).catch((error) => afterFailure(store, action, error));
    if (!result) return;
    log.info(
      { action: action.request.type, item: action.itemId, by: nameOf(action.actor), ...result },
      "Reddit action",
    );
    await inTransaction(store, async (store) => {
      await settleAction(store, actionId, result);
      for (const { onSettledAction } of services.features) await onSettledAction?.(store, action, result);
      if (result.status === "failed") await warnIfUnseen(store, action, result.reason);
    });
  });
}

/** Held during each write to a modmail conversation. */
export function conversationLock(conversationId: string): string {
  return `conversation:${conversationId}`;
}

/** Writes to one thing never overlap, so a moderator's answer always lands after the bot's. */
function lockFor({ id, request, subreddit, itemId }: Action): string {
  if (request.type === "ban" || request.type === "unban") return `ban:${subreddit}:${request.user}`.toLowerCase();
  if (request.type === "mute") return `mute:${subreddit}:${request.user}`.toLowerCase();
  if (request.type === "approve-user" || request.type === "unapprove-user")
    return `approved:${subreddit}:${request.user}`.toLowerCase();
  if ("conversationId" in request) return conversationLock(request.conversationId);
  if (request.type === "submit") return `submit:${request.in.toLowerCase()}`;
  return request.type === "usernote" ? `usernotes:${subreddit.toLowerCase()}` : `action:${itemId ?? id}`;
}

/** Undefined if the action has been put off. */
async function attempt(services: Services, action: Action): Promise<ActionResult | undefined> {
  const { reddit, store } = services;
  const listingLagMs = listingLagOf(services.pace);
  const { db } = store;
  if (await followsWriteInDoubt(db, action, listingLagMs)) return postpone(store, action, RECHECK_MS);
  // An attempt that may have gone through is looked into even if the action is no longer wanted.
  const early = action.sentAt ? undefined : await reasonToHoldBack(services, action);
  // Measured before reading Reddit: finding nothing counts only if the reading began after the listing lag.
  const doubtMs = doubtLeftMs(action, listingLagMs);
  const seen = early ?? (await readBeforeWriting(services, action));
  if (seen?.status !== "done" && doubtMs > 0) return postpone(store, action, doubtMs);
  const result = seen ?? (await reasonToHoldBack(services, action));
  if (result) return result;

  const mark = (changes: Partial<Pick<Action, "sentAt" | "reason">>): Promise<unknown> =>
    db.updateTable("actions").set(changes).where("id", "=", action.id).execute();
  await mark({ sentAt: (!mustNotLandLate(action) && action.sentAt) || new Date(), reason: null });
  try {
    const written = await write(db, reddit.forAction(action.id), action);
    if (action.request.type !== "comment" || written.status !== "done" || written.created) return written;
    // Reddit made the comment without saying which it is. Whether or not it is found, it must not be sent again.
    return { status: "done", created: await findOwnComment(db, reddit, action, new Date()).catch(() => undefined) };
  } catch (error) {
    if (error instanceof RedditError && error.failure !== "unavailable")
      await mark({ sentAt: action.sentAt, reason: action.reason });
    else if (error instanceof RedditError && error.status) await mark({ reason: error.message });
    throw error;
  }
}

async function postpone({ db, jobs }: Store, action: Action, delayMs: number): Promise<undefined> {
  await jobs.enqueue(db, actionQueueFor(action.actor), { actionId: action.id }, { delayMs });
}

async function reasonToHoldBack(services: Services, action: Action): Promise<ActionResult | undefined> {
  const { db } = services.store;
  const itsCase = action.caseId && (await loadCase(db, "id", action.caseId));
  const objection = itsCase && objectionTo(itsCase.state, action.id);
  if (objection) return { status: "skipped", reason: objection };
  const lacking = await lackingPrerequisite(db, action);
  if (lacking || action.actor.kind !== "check") return lacking;
  if (!(await isStillProposed(services, action))) return { status: "skipped", reason: NOT_CALLED_FOR };
  const { observeOnly } = generalSettings.valuesIn(await loadSettings(db, action.subreddit));
  if (observeOnly) return { status: "observed" };
  return (await effectOfPause(services, action)) === "dropped" ? { status: "observed", paused: true } : undefined;
}

async function afterFailure(store: Store, action: Action, error: unknown): Promise<ActionResult | undefined> {
  if (!(error instanceof RedditError)) throw error;
  const by = action.actor.kind === "check" ? "automatic" : "moderator";
  const { retryAfterMs } = error;
  const neverSent = error.failure === "throttled" && retryAfterMs > 0 && !error.status && !error.code;
  if (neverSent && Date.now() + retryAfterMs < +action.createdAt + FREE_WAITING_MS[by]) {
    return postpone(store, action, retryAfterMs);
  }
  const pauseS = RETRY_PAUSES_S[by][action.attempts];
  const tooLong = by === "moderator" && retryAfterMs > LONGEST_THROTTLE_FOR_A_MODERATOR_MS;
  if (!mayPass(error) || pauseS === undefined || tooLong) return { status: "failed", reason: explain(action, error) };

  return inTransaction(store, async (store) => {
    await updateRows(store.db, "actions", { id: action.id }, { attempts: action.attempts + 1 });
    return postpone(store, action, Math.max(pauseS * 1000, retryAfterMs));
  });
}

function explain(action: Action, error: RedditError): string {
  const { request, subreddit, sentAt } = action;
  if (error.code === NOT_SERVED) return `In r/${request.type === "submit" ? request.in : subreddit}, ${error.message}`;
  if (error.failure === "forbidden" && request.type === "submit")
    return `${error.message}. The bot must be allowed to post in r/${request.in}`;
  if (error.failure === "forbidden" && request.type !== "report") {
    const names = permissionsNeeded(action).map((permission) => `"${PERMISSION_NAMES[permission]}"`);
    const noun = names.length > 1 ? "permissions" : "permission";
    return `${error.message}. The bot needs the ${names.join(" and ")} ${noun} in r/${subreddit}`;
  }
  return sentAt ? `${error.message}. It may have gone through all the same` : error.message;
}

/** A failure shows on its card or in the command's reply. Failing that, the channel is told. */
async function warnIfUnseen(store: Store, action: Action, reason: string): Promise<void> {
  const { caseId, cardId, createdAt, actor, request, subreddit } = action;
  if (caseId || cardId || actor.kind === "check" || Date.now() - createdAt.getTime() < REPLY_TIMEOUT_MS) return;
  const title = `${nameOf(actor)} could not ${VERBS[request.type].plain} in r/${subreddit}`;
  await raiseNotice(store, {
    title,
    text: "user" in request ? `It was for u/${request.user}. ${reason}.` : `${reason}.`,
  });
}
