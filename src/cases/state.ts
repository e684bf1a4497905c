import {
  type ActionRequest,
  type ActionResult,
  type Actor,
  type CaseEvent,
  decides,
  type Finding,
  isPerson,
  type Outcome,
} from "./events.ts";

export interface CaseAction {
  id: string;
  type: ActionRequest["type"];
  by: Actor;
  result?: ActionResult;
}

export type Decided = Outcome | "dismissed" | "locked";

export interface CaseState {
  findings: Finding[];
  actions: CaseAction[];
  /** Who holds the item removed, if anyone does. */
  removedBy?: Actor;
  /** A person's decision, which closes the case. `heldBy` is who had the item removed before it. */
  decision?: { outcome: Decided; by: Actor; heldBy?: Actor };
  /** A moderator's approval or removal on its way to Reddit. */
  pending?: CaseAction;
  /** Who took back the last decision, until there is another. */
  undone?: { by: Actor; restored: boolean };
  /** Actions before this index belong to an earlier turn: their failures are old news. */
  turnStart: number;
  /** From the first click or verdict by a person on, the bot keeps its hands off. */
  personActed: boolean;
  /** Counts changes of standing. An Undo button holds it, so a stale one cannot undo a newer decision. */
  turn: number;
  verdictId?: string;
  /** The mod log shows an entry for many polls, and it must count once. */
  lockLogId?: string;
}

export const NEW_CASE: CaseState = { findings: [], actions: [], turnStart: 0, personActed: false, turn: 0 };

export function applyEvent(state: CaseState, event: CaseEvent): CaseState {
  switch (event.type) {
    case "found": {
      const known = state.findings.findIndex(({ check }) => check === event.finding.check);
      const findings = known < 0 ? [...state.findings, event.finding] : state.findings.with(known, event.finding);
      return { ...state, findings };
    }
    case "requested": {
      const action = { id: event.actionId, type: event.action, by: event.by };
      const claim = isPerson(event.by) &&
        decides(event.action) && { pending: action, personActed: true, turnStart: state.actions.length };
      return { ...state, actions: [...state.actions, action], ...claim };
    }
    case "settled": {
      const { actionId, result } = event;
      const actions = state.actions.map((action) => (action.id === actionId ? { ...action, result } : action));
      const own = state.pending?.id === actionId ? state.pending : undefined;
      const settled = { ...state, actions, pending: own ? undefined : state.pending };
      // An approval or removal takes effect through its verdict. A lock has none.
      if (result.status !== "done" || !own) return settled;
      if (own.type === "lock") return { ...nextTurn(settled), decision: decisionBy(own.by, "locked", state) };
      return own.type === "unlock" ? applyEvent(settled, { type: "reopened", by: own.by }) : settled;
    }
    case "verdict":
      return applyVerdict(state, event);
    case "resurfaced":
      return { ...nextTurn(state), personActed: false };
    case "locked":
      return { ...nextTurn(state), decision: decisionBy(event.by, "locked", state), lockLogId: event.logId };
    case "dismissed":
      return { ...nextTurn(state), decision: decisionBy(event.by, "dismissed", state) };
    case "reopened":
      return { ...nextTurn(state), undone: { by: event.by, restored: false } };
  }
}

function applyVerdict(state: CaseState, { verdictId, outcome, by, undo }: CaseEvent & { type: "verdict" }): CaseState {
  const standing = { verdictId, removedBy: outcome === "removed" ? by : undefined };
  if (undo) {
    const removedBy = standing.removedBy && (state.decision?.heldBy ?? by);
    return { ...nextTurn(state), verdictId, removedBy, undone: { by, restored: outcome === "approved" } };
  }
  if (isPerson(by)) return { ...nextTurn(state), ...standing, decision: decisionBy(by, outcome, state) };
  // A filter can act after a person, as when the author edits. The card must not go on saying the opposite.
  const contradicted = state.decision?.outcome === (outcome === "removed" ? "approved" : "removed");
  return { ...state, ...standing, turn: state.turn + 1, decision: contradicted ? undefined : state.decision };
}

function nextTurn(state: CaseState): CaseState {
  const cleared = { decision: undefined, pending: undefined, undone: undefined };
  return { ...state, ...cleared, personActed: true, turn: state.turn + 1, turnStart: state.actions.length };
}

function decisionBy(by: Actor, outcome: Decided, before: CaseState): CaseState["decision"] {
  return { outcome, by, heldBy: before.removedBy };
}

/** A finding that only acts stays out of the channel, unless its action did not happen. */
export function needsCard({ findings, actions }: CaseState): boolean {
  return (
    findings.some(({ alert }) => alert) ||
    actions.some(({ result }) => result?.status === "failed" || result?.status === "observed")
  );
}

/** It is waiting for a person. */
export function isOpen(state: CaseState): boolean {
  const stillAmiss =
    state.findings.some(({ withdrawn, settled }) => !withdrawn && !settled) || state.removedBy !== undefined;
  return needsCard(state) && !state.decision && stillAmiss;
}

export function canUndo({ decision, pending, removedBy }: CaseState): boolean {
  return !pending && (decision !== undefined || removedBy?.kind === "check");
}
