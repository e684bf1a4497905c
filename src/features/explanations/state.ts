import type { Created } from "../../pipeline/cases/events.ts";

// Stored as JSON, with times in epoch milliseconds. A field may be added; none may change its meaning without a migration.

export const EXPLAIN_CHECK = "explain";

/** docs/explanations.md draws how these follow each other. */
export type Phase =
  "asking" | "undelivered" | "awaiting" | "overdue" | "expired" | "watching" | "failed" | "held" | "safe" | "ended";

/** `ours` is removed by this flow, `filtered` by AutoModerator or Reddit, `removed` by anyone else. `approved` is by a person. */
export type PostStanding = "up" | "approved" | "ours" | "filtered" | "removed" | "deleted";

export type MessageTemplate =
  | "acceptedMessage"
  | "alreadyAcceptedMessage"
  | "invalidMessage"
  | "tooShortMessage"
  | "tooLateMessage"
  | "ineligibleMessage"
  | "extendedMessage";

/** Something to do on Reddit. Its text is filled in when its turn comes. */
export type NewTask =
  | { type: "remove" | "report" | "restore" | "approve" | "comment" | "pin" | "lock" | "ask" | "archive" }
  | { type: "answer"; template: MessageTemplate; replyLength?: number }
  | { type: "note"; text: string };

/** It has an `actionId` once it is in the outbox. */
export type Task = NewTask & { id: number; actionId?: string };

export interface Alert {
  /** Rises with each new reason for a card. */
  serial: number;
  about: "timeout" | "score" | "undelivered" | "unreadable";
  detail: string;
  /** How it was settled other than by a decision on its card, if it was. */
  outcome?: string;
}

export interface Explanation {
  phase: Phase;
  /** When the phase began. */
  since: number;
  /** Absent if 0.1.0 began the flow. */
  postedAt?: number;
  /** Why the post is safe, or why the flow ended. */
  reason?: string;
  standing: PostStanding;
  /** Tells one approval or removal from the next. */
  verdictId?: string;
  /** The removal that a restoring has been tried for. */
  restoredVerdictId?: string;

  /** The phase that `held` interrupted. */
  heldFrom?: Phase;

  /** It needs a person once a moderator has written in it, or the author has gone unanswered. */
  conversation?: { id: string; internal: boolean; needsPerson?: boolean };
  /** The request went out long after the post was made, so a missed deadline only makes a card. */
  askedLate?: true;
  deadline?: number;
  /** Set once the removal is settled. */
  lateUntil?: number;
  seenReplies: string[];
  /** Answers that are given once only. */
  said: MessageTemplate[];
  /** The accepted explanation. */
  text?: string;
  /** `text` has been emptied for privacy. Only the comment on Reddit still has it. */
  textErased?: boolean;
  acceptedAt?: number;
  /** The clock has been started again once, because our answer to a punctual reply came too late to be of use. */
  secondChance?: boolean;
  /** A valid explanation that could not count when it came. It does if a moderator brings the post back. */
  spareText?: string;

  comment?: { id: string; url: string; createdAt: number; removed?: boolean };
  /** Reddit made the comment, or may have, without saying which it is. There must not be a second. */
  commentLost?: boolean;
  header?: "removalHeader" | "safeHeader";
  /** No score counts before this, after an Extend. */
  scoresPausedUntil?: number;
  reported?: boolean;

  alert?: Alert;
  tasks: Task[];
  nextTaskId: number;
}

export interface AuthorReply {
  id: string;
  text: string;
  sentAt: number;
}

export type Input =
  /** With `nameErased` it counts as `deleted` although it is still there: its author is forgotten, or has left Reddit. */
  | { type: "post"; standing: PostStanding; verdictId?: string; nameErased?: boolean }
  | { type: "comment-removed" }
  | { type: "started"; taskId: number; actionId: string }
  | {
      type: "settled";
      taskId: number;
      status: "done" | "failed" | "skipped" | "observed";
      reason?: string;
      created?: Created;
    }
  /** All of the author's messages, from a reading that began at `readAt`. */
  | { type: "conversation"; replies: AuthorReply[]; readAt: number; moderatorJoined: boolean }
  | { type: "unreadable"; reason: string }
  | { type: "scores"; scores: Scores }
  | { type: "extend"; by: string }
  | { type: "excluded"; reason: string }
  | { type: "switched-off" };

/** Null where Reddit hides a score. */
export interface Scores {
  comment: number | null;
  post: number | null;
}
