import { type Actor, decides } from "./events.ts";
import { type CaseAction, type CaseState, canUndo, type Decided, isTakenDown } from "./state.ts";

// Every conflict is settled in this file: a person beats the bot, and among people the first one wins.

export type Click =
  /** `revision` is that of the item, as the card showed it. */
  | { button: "approve"; revision: number; ignoreReports?: true }
  | { button: "remove" | "spam" | "unlock" | "dismiss" }
  | { button: "lock"; evenIfDecided?: true }
  | { button: "undo"; turn: number; revision: number };

export type Ruling =
  | { kind: "send"; action: "approve" | "remove" | "spam" | "lock" | "unlock"; undo: boolean }
  | { kind: "dismiss" | "reopen" | "unconfirm" }
  | { kind: "already-decided"; outcome: Decided; by: Actor }
  | { kind: "under-way"; action: CaseAction }
  | { kind: "stale" | "gone" | "edited" | "taken-down" };

export function ruleOnClick(state: CaseState, click: Click): Ruling {
  const conflict = conflictWith(state);
  if (isTakenDown(state) && ["undo", "approve"].includes(click.button)) return { kind: "taken-down" };
  if (click.button === "undo") {
    if (conflict?.kind === "under-way") return conflict;
    return canUndo(state) && click.turn === state.turn ? undoOf(state) : { kind: "stale" };
  }
  const besides =
    (click.button === "unlock" || (click.button === "lock" && click.evenIfDecided)) &&
    conflict?.kind === "already-decided";
  if (conflict && !besides) return conflict;
  if (click.button === "lock" && state.lockedBy)
    return { kind: "already-decided", outcome: "locked", by: state.lockedBy };
  return click.button === "dismiss" ? { kind: "dismiss" } : { kind: "send", action: click.button, undo: false };
}

/** Whoever got to the case first, if anyone did. */
export function conflictWith({ pending, decision, gone }: CaseState): Ruling | undefined {
  if (pending) return { kind: "under-way", action: pending };
  if (decision) return { kind: "already-decided", outcome: decision.outcome, by: decision.by };
  return gone && { kind: "gone" };
}

/** An Undo puts the item back as the decision found it: it neither hides what was visible nor shows what was not. */
function undoOf({ decision }: CaseState): Ruling {
  if (decision?.outcome === "dismissed") return { kind: "reopen" };
  if (decision?.outcome === "locked") return { kind: "send", action: "unlock", undo: true };
  if (decision?.outcome === "approved")
    return decision.heldBy ? { kind: "send", action: "remove", undo: true } : { kind: "reopen" };
  return decision?.heldBy ? { kind: "unconfirm" } : { kind: "send", action: "approve", undo: true };
}

/** Why a waiting action must no longer be sent, if so. */
export function objectionTo(state: CaseState, actionId: string): string | undefined {
  const action = state.actions.find(({ id }) => id === actionId);
  if (action?.by.kind === "check") {
    // Dismissing a card does not stop the bot from taking back a removal of its own.
    const restoring = action.type === "approve" && state.removedBy?.kind === "check" && !state.pending;
    const overruled = state.personActed || state.actions.indexOf(action) < state.turnStart;
    return overruled && !restoring ? "a moderator has taken this over" : undefined;
  }
  const overtaken = action && decides(action.type) && state.pending?.id !== actionId;
  return overtaken ? "another moderator decided first" : undefined;
}
