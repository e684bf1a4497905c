import { type CaseEvent, type Finding, groupOf } from "../../../pipeline/cases/events.ts";
import {
  applyEvent,
  type CaseState,
  isOpen,
  isWaiting,
  liveFindings,
  NEW_CASE,
  needsCard,
  shownFindings,
} from "../../../pipeline/cases/state.ts";

/** What moderators made of a finding. `neither` ended in a way that says nothing about whether it was right. */
export type Agreement = "agreed" | "disagreed" | "neither" | "open";

/** The name under which a card counts once, however many findings it holds. */
export const WHOLE_CARD = "";

interface CardOutcome {
  shownAt?: Date;
  /** When a person first decided, unless that was undone. */
  decidedAt?: Date;
  /** By check, by group of checks, and for the `WHOLE_CARD`. */
  answers: Map<string, Agreement>;
}

/** Of several findings under one name, the first of these that any has. */
const PRECEDENCE: readonly Agreement[] = ["open", "agreed", "disagreed", "neither"];

/** Every card that a case has had, oldest first. */
export function cardsOf(log: readonly { at: Date; event: CaseEvent }[]): CardOutcome[] {
  const cards: CardOutcome[] = [];
  let state = NEW_CASE;
  let times: Omit<CardOutcome, "answers"> = {};
  let judged: Finding[] = [];
  for (const { at, event } of log) {
    if (event.type === "raised" && !isWaiting(state)) {
      cards.push({ ...times, answers: answersTo(state, judged) });
      times = {};
    }
    const before = state;
    state = applyEvent(state, event);
    if (needsCard(state)) times.shownAt ??= at;
    if (!state.decision) times.decidedAt = undefined;
    if (state.decision && !before.decision) {
      // A finding may be settled by the very decision, so what counts is how it stood before.
      judged = liveFindings(before);
      // A decision on a card that had already closed does not count towards the time to decision.
      times.decidedAt = isOpen(before) ? at : undefined;
    }
  }
  return [...cards, { ...times, answers: answersTo(state, judged) }];
}

function answersTo(state: CaseState, judged: Finding[]): Map<string, Agreement> {
  const answers = new Map<string, Agreement>([[WHOLE_CARD, isOpen(state) ? "open" : "neither"]]);
  for (const finding of shownFindings(state)) {
    const wasJudged = judged.some(({ check }) => check === finding.check);
    const answer = isOpen(state) ? "open" : wasJudged ? answerTo(finding, state) : "neither";
    for (const name of [WHOLE_CARD, groupOf(finding.check), finding.check]) {
      answers.set(name, PRECEDENCE.find((first) => first === answer || first === answers.get(name)) ?? answer);
    }
  }
  return answers;
}

function answerTo({ advisory }: Finding, { decision, lockedBy, removedBy }: CaseState): Agreement {
  if (!decision) return "neither";
  if (advisory && lockedBy) return "agreed";
  // A warning never proposes a removal, so a removal neither agrees nor disagrees with it.
  if (decision.outcome === "removed") return advisory ? "neither" : "agreed";
  // Dismissing the card of a removed item neither confirms the removal nor takes it back.
  return decision.outcome === "locked" || removedBy ? "neither" : "disagreed";
}
