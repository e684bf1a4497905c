import type { Actor, Outcome } from "./events.ts";
import { type CaseAction, type CaseState, canUndo } from "./state.ts";

// Every conflict is settled in this file: a person beats the bot, and among people the first one wins.

export type Click = { button: "approve" | "remove" | "dismiss" } | { button: "undo"; turn: number };

export type Ruling =
  | { kind: "send"; action: "approve" | "remove"; undo: boolean }
  | { kind: "dismiss" | "reopen" }
  | { kind: "already-decided"; outcome: Outcome | "dismissed"; by: Actor }
  | { kind: "under-way"; action: CaseAction }
  | { kind: "stale" };

export function ruleOnClick(state: CaseState, click: Click): Ruling {
  const { decision, pending } = state;
  if (pending) return { kind: "under-way", action: pending };
  if (click.button === "undo") return canUndo(state) && click.turn === state.turn ? undoOf(state) : { kind: "stale" };
  if (decision) return { kind: "already-decided", outcome: decision.outcome, by: decision.by };
  return click.button === "dismiss" ? { kind: "dismiss" } : { kind: "send", action: click.button, undo: false };
}

function undoOf({ decision }: CaseState): Ruling {
  if (!decision || decision.outcome === "removed") return { kind: "send", action: "approve", undo: true };
  // Reddit has no way to unapprove, and an item that was visible before must not vanish through an Undo.
  const putBack = decision.outcome === "approved" && decision.wasRemoved;
  return putBack ? { kind: "send", action: "remove", undo: true } : { kind: "reopen" };
}

/** Why a waiting action must no longer be sent, if so. */
export function objectionTo(state: CaseState, actionId: string): string | undefined {
  const action = state.actions.find(({ id }) => id === actionId);
  if (action?.by.kind === "check") {
    const { name } = action.by;
    if (state.personActed) return "a moderator has taken this over";
    return state.findings.some(({ check, withdrawn }) => check === name && withdrawn)
      ? "the finding no longer holds"
      : undefined;
  }
  const overtaken = action?.type !== "note" && state.pending?.id !== actionId;
  return overtaken ? "another moderator decided first" : undefined;
}
