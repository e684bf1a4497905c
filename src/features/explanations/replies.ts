import { DAY, MINUTE, spelledDuration } from "../../input/durations.ts";
import { hasLink } from "../../text/links.ts";
import { enterPhase, raiseAlert, settleAlert, startReplyClock, type Transition } from "./phases.ts";
import type { ExplainSettings } from "./settings.ts";
import type { AuthorReply, Input, MessageTemplate, NewTask } from "./state.ts";
import { addMail, addTask, dropWaitingTasks, readyTasks, rewriteComment } from "./tasks.ts";

/** A message sent in a deadline's last moment needs a little time to show. */
export const READING_GRACE_MS = 2000;
/** If we take longer than this to read a reply, its author gets a second chance to correct it. */
const PROMPT_ANSWER_MS = MINUTE;

export function letterCount(text: string): number {
  return text.normalize("NFC").match(/[\p{L}\p{N}]/gu)?.length ?? 0;
}

function rejectionOf(text: string, { minLength, blockUrls, requireUrl }: ExplainSettings): MessageTemplate | undefined {
  if (hasLink(text) ? blockUrls : requireUrl) return "invalidMessage";
  // A reply that only quotes the request is empty.
  return text === "" || letterCount(text) < minLength ? "tooShortMessage" : undefined;
}

/** The only way to a timeout leads through here: no post is removed on a conversation that has not just been read. */
export function onConversation(turn: Transition, input: Input & { type: "conversation" }): void {
  const { state, settings } = turn;
  if (!state.conversation) return;
  state.conversation.needsPerson ||= input.moderatorJoined;
  const fresh = input.replies.filter(({ id }) => !state.seenReplies.includes(id));
  state.seenReplies.push(...fresh.map(({ id }) => id));

  const valid = state.text === undefined ? fresh.filter(({ text }) => !rejectionOf(text, settings)) : [];
  const accepted = valid.find((reply) => isInTime(turn, reply));
  if (accepted) {
    accept(turn, accepted.text, accepted.sentAt > (state.deadline ?? accepted.sentAt));
    return;
  }
  state.spareText ??= valid[0]?.text;
  const passed = (time: number | undefined): boolean => time !== undefined && input.readAt >= time + READING_GRACE_MS;
  if (state.phase === "awaiting" && passed(state.deadline)) {
    const keptWaiting = fresh.some(
      ({ sentAt }) => sentAt <= (state.deadline ?? 0) && input.readAt - sentAt > PROMPT_ANSWER_MS,
    );
    if (keptWaiting && !state.secondChance) {
      state.secondChance = true;
      startReplyClock(turn);
    } else timeOut(turn);
  }
  if (state.phase === "overdue" && passed(state.lateUntil)) enterPhase(turn, "expired");
  // Several messages in a row get one answer.
  const last = fresh.at(-1);
  if (last) answer(turn, last);
}

export function accept(turn: Transition, text: string, late: boolean): void {
  const { state, settings } = turn;
  state.text = text;
  state.spareText = undefined;
  state.acceptedAt = turn.now;
  if (state.phase !== "safe" && state.phase !== "failed") enterPhase(turn, "watching");
  if (state.alert?.about !== "score") settleAlert(turn, late ? "Explained late" : "Explained in time after all");
  if (settings.acceptedComment) rewriteComment(state);
  const note = { type: "note", text: `The explanation was accepted${late ? ", after the deadline" : ""}.` } as const;
  addMail(state, ...answerTasks(turn, "acceptedMessage"), note);
}

/** If the post did not come back, its author must not be told that all is well. */
export function withholdAcceptanceIfRemoved(turn: Transition): void {
  const { state } = turn;
  const acceptance = readyTasks(state).find((task) => task.type === "answer" && task.template === "acceptedMessage");
  if (!acceptance || state.standing === "up" || state.standing === "approved") return;
  dropWaitingTasks(state, (task) => task === acceptance);
  sayOnce(turn, "ineligibleMessage");
}

/** The late clock starts here, at the removal. */
export function afterTimeout(turn: Transition, removed: boolean): void {
  const { state, settings, now } = turn;
  state.lateUntil = now + settings.lateReplyDuration;
  if (settings.lateReplyDuration === 0) enterPhase(turn, "expired");
  addMail(state, {
    type: "note",
    text: `No valid explanation came in time. The post ${removed ? "was" : "was not"} removed.`,
  });
}

export function answerTasks({ settings }: Transition, template: MessageTemplate, replyLength?: number): NewTask[] {
  return settings[template] ? [{ type: "answer", template, replyLength }] : [];
}

/** A reply is timed by when it was sent, however late we come to read it. */
function isInTime({ state, settings }: Transition, { sentAt }: AuthorReply): boolean {
  const { phase, deadline = sentAt, lateUntil, standing } = state;
  if (phase === "watching" || phase === "safe") return true;
  if (phase === "failed") return standing !== "ours";
  if (phase !== "awaiting" && phase !== "overdue" && phase !== "expired") return false;
  const stayedUp = lateUntil !== undefined && standing !== "ours";
  return sentAt <= deadline || stayedUp || (settings.lateReplyDuration > 0 && sentAt <= (lateUntil ?? sentAt));
}

function timeOut(turn: Transition): void {
  const { state } = turn;
  raiseAlert(turn, "timeout", `No valid explanation within ${spelledDuration((state.deadline ?? 0) - state.since)}`);
  enterPhase(turn, "overdue");
  if (state.standing === "approved" || state.askedLate) afterTimeout(turn, false);
  else addTask(state, { type: "remove" });
}

function answer(turn: Transition, reply: AuthorReply): void {
  const { state, settings, now } = turn;
  const rejection = state.text === undefined && isInTime(turn, reply) ? rejectionOf(reply.text, settings) : undefined;
  if (rejection) {
    addMail(state, ...answerTasks(turn, rejection, letterCount(reply.text)));
    return;
  }
  const ranOut = state.phase === "overdue" || state.phase === "expired" || state.phase === "awaiting";
  const gone = state.standing !== "up" && state.standing !== "approved";
  const template = ranOut ? "tooLateMessage" : gone ? "ineligibleMessage" : "alreadyAcceptedMessage";
  if (!state.conversation) return;
  // An author who writes again after this answer needs a moderator, so the bot leaves the message in the inbox.
  state.conversation.needsPerson ||= state.said.includes(template) || now - reply.sentAt > DAY;
  if (!state.conversation.needsPerson) sayOnce(turn, template);
}

function sayOnce(turn: Transition, template: MessageTemplate): void {
  if (turn.state.said.includes(template)) return;
  turn.state.said.push(template);
  addMail(turn.state, ...answerTasks(turn, template));
}
