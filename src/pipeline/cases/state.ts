import { isAdmin } from "../../text/reddit-site.ts";
import {
  type ActionRequest,
  type ActionResult,
  type Actor,
  type CaseEvent,
  decides,
  type Finding,
  isPerson,
  type Outcome,
  outcomeOf,
} from "./events.ts";

export interface CaseAction {
  id: string;
  type: ActionRequest["type"];
  by: Actor;
  onOtherItem?: true;
  result?: ActionResult;
}

export type Decided = Outcome | "dismissed" | "locked";

export interface CaseState {
  findings: Finding[];
  /** Checks whose findings were dealt with on an earlier card. */
  retired: string[];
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
  /** Actions before this index belong to an earlier card. */
  cardStart: number;
  /** A person has judged the findings, so the bot keeps its hands off. Not set by an advisory card, which has no verdict. */
  personActed: boolean;
  /** Counts changes of standing. An Undo button holds it, so a stale one cannot undo a newer decision. */
  turn: number;
  verdictId?: string;
  lockedBy?: Actor;
  /** The mod log shows an entry for many polls, and it must count once. */
  lockLogId?: string;
  gone?: true;
  /** The last revision that was a rewrite. */
  rewrite?: number;
  /** The text has been rewritten, and neither a person nor a new card has dealt with that yet. */
  rewritten?: boolean;
  /** Checks whose findings a person has decided on. They may ask again, but not act again. */
  overruled: string[];
  /** The card of another case, on which it is shown as a copy. */
  joined?: string;
}

export const NEW_CASE: CaseState = {
  findings: [],
  retired: [],
  overruled: [],
  actions: [],
  turnStart: 0,
  cardStart: 0,
  personActed: false,
  turn: 0,
};

export function applyEvent(state: CaseState, event: CaseEvent): CaseState {
  switch (event.type) {
    case "found": {
      const known = state.findings.findIndex(({ check }) => check === event.finding.check);
      const findings = known < 0 ? [...state.findings, event.finding] : state.findings.with(known, event.finding);
      return { ...state, findings };
    }
    case "requested": {
      const action = {
        id: event.actionId,
        type: event.action,
        by: event.by,
        ...(event.onOtherItem && { onOtherItem: event.onOtherItem }),
      };
      const personActed = state.personActed || outcomeOf(event.action) !== undefined;
      const claim = isPerson(event.by) &&
        decides(event.action) && { pending: action, personActed, turnStart: state.actions.length };
      return { ...state, actions: [...state.actions, action], ...claim };
    }
    case "settled": {
      const { actionId, result } = event;
      const actions = state.actions.map((action) => (action.id === actionId ? { ...action, result } : action));
      const own = state.pending?.id === actionId ? state.pending : undefined;
      const settled = { ...state, actions, pending: own ? undefined : state.pending };
      // An approval or removal takes effect through its verdict. A lock has none.
      if (result.status !== "done" || !own) return settled;
      if (own.type === "lock") return applyLock(settled, own.by);
      if (own.type !== "unlock") return settled;
      const unlocked = { ...settled, lockedBy: undefined };
      return state.decision?.outcome === "locked" ? applyEvent(unlocked, { type: "reopened", by: own.by }) : unlocked;
    }
    case "verdict":
      return applyVerdict(state, event);
    case "raised": {
      const [base, dealtWith] = isWaiting(state)
        ? [state, state.retired]
        : [nextTurn(state), state.findings.map(({ check }) => check)];
      const retired = dealtWith.filter((check) => !event.checks.includes(check));
      const lockedBy = event.advisory ? undefined : state.lockedBy;
      const rewritten = event.advisory && state.rewritten;
      const { overruled } = state;
      const cardStart = isWaiting(state) ? state.cardStart : state.actions.length;
      return {
        ...base,
        retired,
        lockedBy,
        rewritten,
        overruled,
        cardStart,
        personActed: event.advisory && state.personActed,
      };
    }
    case "rewritten":
      return { ...state, rewrite: event.revision, rewritten: true };
    case "joined":
      return { ...state, joined: event.cardId };
    case "locked":
      return { ...applyLock(state, event.by), lockLogId: event.logId };
    case "dismissed":
      return { ...nextTurn(state), decision: decisionBy(event.by, "dismissed", state) };
    case "reopened":
      return { ...nextTurn(state), undone: { by: event.by, restored: false } };
    case "gone":
      return { ...state, gone: true };
  }
}

function applyVerdict(state: CaseState, verdict: CaseEvent & { type: "verdict" }): CaseState {
  const { verdictId, outcome, by, undo, outdated } = verdict;
  const standing = { verdictId, removedBy: outcome === "removed" ? by : undefined };
  if (outdated && !state.pending) return { ...state, ...standing, turn: state.turn + 1 };
  if (undo) {
    const removedBy = standing.removedBy && (state.decision?.heldBy ?? by);
    return {
      ...nextTurn(state),
      verdictId,
      removedBy,
      personActed: true,
      undone: { by, restored: outcome === "approved" },
    };
  }
  if (isPerson(by))
    return { ...nextTurn(state), ...standing, personActed: true, decision: decisionBy(by, outcome, state) };
  // A filter can act after a person, as when the author edits. The card must not go on saying the opposite.
  const contradicted = state.decision?.outcome === (outcome === "removed" ? "approved" : "removed");
  return { ...state, ...standing, turn: state.turn + 1, decision: contradicted ? undefined : state.decision };
}

/** A lock answers a pile-on. Any other finding on the card still needs its own decision. */
function applyLock(state: CaseState, by: Actor): CaseState {
  if (state.decision || !isOnlyAdvisory(state)) return { ...state, lockedBy: by };
  return { ...nextTurn(state), lockedBy: by, decision: decisionBy(by, "locked", state) };
}

function nextTurn(state: CaseState): CaseState {
  const cleared = { decision: undefined, pending: undefined, undone: undefined, rewritten: false };
  const personActed = state.personActed || !isOnlyAdvisory(state);
  const overruled = state.findings.flatMap(({ check, withdrawn }) => (withdrawn ? [] : check));
  return { ...state, ...cleared, personActed, overruled, turn: state.turn + 1, turnStart: state.actions.length };
}

function decisionBy(by: Actor, outcome: Decided, before: CaseState): CaseState["decision"] {
  return { outcome, by, heldBy: before.removedBy };
}

/** A finding that only acts stays out of the channel, and a copy on another's card, unless its action did not happen. */
export function needsCard(state: CaseState): boolean {
  const ended = state.actions.slice(state.cardStart).map(({ result }) => result?.status);
  if (ended.includes("failed")) return true;
  return !state.joined && (shownFindings(state).some(({ alert }) => alert) || ended.includes("observed"));
}

export function shownFindings({ findings, retired }: CaseState): Finding[] {
  return findings.filter(({ check }) => !retired.includes(check));
}

export function liveFindings(state: CaseState): Finding[] {
  return shownFindings(state).filter(({ withdrawn, settled }) => !withdrawn && !settled);
}

export function isOnlyAdvisory(state: CaseState): boolean {
  const live = liveFindings(state);
  return !state.removedBy && live.length > 0 && live.every(({ advisory }) => advisory);
}

/** It is waiting for a person, on its own card or on another's. */
export function isWaiting(state: CaseState): boolean {
  return isOpen({ ...state, joined: undefined });
}

/** Its own card is waiting for a person. */
export function isOpen(state: CaseState): boolean {
  if (!needsCard(state) || state.decision || state.gone || hasLapsed(state)) return false;
  return liveFindings(state).length > 0 || state.removedBy !== undefined;
}

/** Nobody decided, and nobody needs to. A removal of the bot's own always waits for a person. */
export function hasLapsed(state: CaseState): boolean {
  const shown = shownFindings(state);
  return shown.length > 0 && shown.every(({ lapsed }) => lapsed) && state.removedBy?.kind !== "check";
}

/** Its card has shrunk to who decided what, and quotes nothing. */
export function isClosed(state: CaseState): boolean {
  return Boolean(state.decision || state.gone) || hasLapsed(state);
}

export function isTakenDown({ removedBy }: CaseState): boolean {
  return removedBy?.kind === "reddit" && isAdmin(removedBy.name);
}

export function canUndo(state: CaseState): boolean {
  const { decision, pending, removedBy, gone } = state;
  return !pending && !gone && !isTakenDown(state) && (decision !== undefined || removedBy?.kind === "check");
}
