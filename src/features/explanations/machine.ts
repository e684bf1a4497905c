import { HOUR, spelledDuration } from "../../input/durations.ts";
import type { Created } from "../../pipeline/cases/events.ts";
import {
  beginFlow,
  enterPhase,
  markSafe,
  raiseAlert,
  setHeader,
  settleAlert,
  startReplyClock,
  type Transition,
} from "./phases.ts";
import { accept, afterTimeout, answerTasks, onConversation, withholdAcceptanceIfRemoved } from "./replies.ts";
import { onScores, watchPeriod } from "./scores.ts";
import type { ExplainSettings } from "./settings.ts";
import type { Explanation, Input, PostStanding } from "./state.ts";
import { addMail, addTask, dropWaitingTasks, hasTask, isRemovalPhase, isWanted, needsRestoring } from "./tasks.ts";

/** What Extend gives a comment's score to recover in. */
const SCORE_EXTENSION_MS = HOUR;
/** This long after posting, an author is no longer there to answer in time. */
const ASKED_LATE_MS = HOUR;

export function initialState(
  post: { standing: PostStanding; verdictId?: string; postedAt?: number },
  settings: ExplainSettings,
  now: number,
): Explanation {
  const state: Explanation = {
    phase: "held",
    since: now,
    ...post,
    seenReplies: [],
    said: [],
    tasks: [],
    nextTaskId: 1,
  };
  if (post.standing === "up" || post.standing === "approved") beginFlow({ state, settings, now });
  return state;
}

/** The whole flow, as a pure function. What is to be done on Reddit is in the new state's `tasks`. */
export function step(before: Explanation, input: Input, settings: ExplainSettings, now: number): Explanation {
  const state = structuredClone(before);
  const turn = { state, settings, now };
  if (input.type === "started")
    state.tasks = state.tasks.map((task) => (task.id === input.taskId ? { ...task, actionId: input.actionId } : task));
  else if (input.type === "settled") onSettled(turn, input);
  else if (state.phase !== "ended") applyInput(turn, input);

  if (now >= (watchPeriod(state, settings)?.until ?? Number.POSITIVE_INFINITY))
    markSafe(turn, "its comment reached the maximum age");
  // Derived rather than triggered, so it holds in whatever order a removal and a reply came in.
  if (needsRestoring(state) && state.restoredVerdictId !== state.verdictId) {
    state.restoredVerdictId = state.verdictId;
    addTask(state, { type: "restore" });
  }
  dropWaitingTasks(state, (task) => !isWanted(state, task));
  withholdAcceptanceIfRemoved(turn);
  return state;
}

export function canExtend({ phase }: Explanation): boolean {
  return isRemovalPhase(phase);
}

function applyInput(turn: Transition, input: Input): void {
  const { state } = turn;
  const enforcing = state.phase === "asking" || state.phase === "awaiting" || state.phase === "watching";
  switch (input.type) {
    case "post":
      if (input.standing !== state.standing || input.verdictId !== state.verdictId) onPost(turn, input);
      break;
    case "comment-removed":
      if (state.comment) state.comment.removed = true;
      if (enforcing) markSafe(turn, "the bot's comment was removed");
      break;
    case "conversation":
      onConversation(turn, input);
      break;
    case "unreadable":
      if (state.phase === "awaiting") raiseAlert(turn, "unreadable", input.reason);
      if (state.phase === "awaiting") enterPhase(turn, "safe", "its conversation cannot be read");
      if (state.phase === "overdue") enterPhase(turn, "expired");
      break;
    case "scores":
      onScores(turn, input.scores);
      break;
    case "extend":
      if (canExtend(state)) extend(turn, input.by);
      break;
    case "excluded": {
      const stillUp = isRemovalPhase(state.phase) && state.standing !== "ours";
      if (stillUp) settleAlert(turn, `Left alone, because ${input.reason}`);
      if (enforcing || stillUp) markSafe(turn, input.reason);
      break;
    }
    case "switched-off":
      if (enforcing || hasTask(state, "remove")) enterPhase(turn, "safe", "explanations no longer apply to it");
      break;
  }
}

function onPost(turn: Transition, { standing, verdictId, nameErased }: Input & { type: "post" }): void {
  const { state } = turn;
  const was = state.standing;
  // The post can show an approval before the mod log does. That is one approval, not two.
  const sameVerdict = standing === was && state.verdictId === undefined;
  Object.assign(state, { standing, verdictId });
  if (sameVerdict) return;
  if (standing === "deleted") {
    Object.assign(state, { text: state.text && "", spareText: undefined });
    settleAlert(turn, nameErased ? "Its author's name has been erased" : "Deleted by its author");
    enterPhase(turn, "ended", nameErased ? "its author's name has been erased" : "its author deleted it");
  } else if (standing === "removed" || standing === "filtered") {
    if (state.phase === "held") return;
    state.heldFrom = state.phase;
    enterPhase(turn, "held");
  } else if (standing === "ours") {
    // A moderator had confirmed our removal, and has taken that back.
    if (state.phase === "held" && state.heldFrom && isRemovalPhase(state.heldFrom)) enterPhase(turn, state.heldFrom);
    if (was !== "up" && state.phase === "overdue") acceptSpare(turn);
    if (state.phase === "failed") setHeader(turn, "removalHeader");
  } else if (state.phase === "held") {
    releaseHold(turn, was);
  } else if (standing === "approved" && state.phase !== "safe") {
    markSafe(turn, "a moderator approved it");
    acceptSpare(turn);
  }
}

function acceptSpare(turn: Transition): void {
  const { spareText, deadline, lateUntil } = turn.state;
  if (spareText !== undefined) accept(turn, spareText, deadline !== undefined && lateUntil !== undefined);
}

/** For a held post that is back. A filtered one resumes the flow; one that a moderator removed and approved is safe. */
function releaseHold(turn: Transition, was: PostStanding): void {
  const { state, settings } = turn;
  const neverBegun = !state.conversation && (settings.allowExplanation || !state.comment);
  if (neverBegun) beginFlow(turn);
  else if (was !== "filtered") markSafe(turn, "a moderator approved it");
  else if (state.conversation && state.text === undefined) startReplyClock(turn);
  else enterPhase(turn, "watching");
  acceptSpare(turn);
}

function onSettled(turn: Transition, settled: Input & { type: "settled" }): void {
  const { state } = turn;
  const task = state.tasks.find(({ id }) => id === settled.taskId);
  state.tasks = state.tasks.filter((other) => other !== task);
  if (task?.type === "comment" && settled.status === "done" && (!state.comment || settled.created))
    onCommentMade(turn, settled.created);
  if (task?.type === "ask") onAsked(turn, settled);
  const extensionTold = task?.type === "answer" && task.template === "extendedMessage";
  if (extensionTold && state.phase === "awaiting") startReplyClock(turn);
  if (task?.type === "remove" && state.phase === "overdue") afterTimeout(turn, settled.status === "done");
}

function onCommentMade({ state, settings, now }: Transition, created: Created | undefined): void {
  if (!created?.url) {
    state.commentLost = true;
    dropWaitingTasks(state, ({ type }) => type === "comment");
    return;
  }
  state.comment = { id: created.id, url: created.url, createdAt: now };
  addTask(state, { type: "pin" });
  if (settings.lockComment) addTask(state, { type: "lock" });
}

function onAsked(turn: Transition, { status, reason = "", created }: Input & { type: "settled" }): void {
  const { state, now } = turn;
  if (created) state.conversation = { id: created.id, internal: created.internal ?? false };
  addMail(state);
  if (state.phase !== "asking") return;
  if (now - (state.postedAt ?? state.since) > ASKED_LATE_MS) state.askedLate = true;
  if (created) startReplyClock(turn);
  else if (status === "observed") enterPhase(turn, "ended", "in observe-only mode or a pause its author was not asked");
  // The request was skipped while the post was removed. The post is back, so ask again.
  else if (status === "skipped") addTask(state, { type: "ask" });
  else {
    enterPhase(turn, "undelivered");
    raiseAlert(turn, "undelivered", reason);
  }
}

function extend(turn: Transition, by: string): void {
  const { state, settings, now } = turn;
  const forScore = state.phase === "failed";
  const length = forScore ? SCORE_EXTENSION_MS : settings.replyDuration;
  const outcome = `Extended by ${by}${length > 0 ? ` for ${spelledDuration(length)}` : ""}`;
  settleAlert(turn, outcome);
  setHeader(turn, undefined);
  state.said = [];
  if (forScore) {
    state.scoresPausedUntil = now + length;
    enterPhase(turn, "watching");
  } else if (state.spareText !== undefined) {
    acceptSpare(turn);
  } else {
    const notice = answerTasks(turn, "extendedMessage");
    startReplyClock(turn);
    // As with the request, the clock starts when the author has been told.
    if (notice.length > 0) state.deadline = undefined;
    addMail(state, ...notice, { type: "note", text: `${outcome}.` });
  }
}
