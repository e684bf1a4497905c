import type { Button, Card, Line, Tone } from "../chat/card.ts";
import type { Db } from "../db/tables.ts";
import { findItem } from "../items/stored-items.ts";
import type { Item } from "../reddit/reddit.ts";
import { loadCase } from "./case-log.ts";
import { decides } from "./events.ts";
import { excerptOf, headingOf } from "./excerpt.ts";
import {
  type CaseAction,
  type CaseState,
  canUndo,
  isOnlyAdvisory,
  isOpen,
  liveFindings,
  shownFindings,
} from "./state.ts";
import { capitalised, nameOf, VERBS } from "./wording.ts";

const MOST_ACTION_LINES = 4;

const MARKS = { approved: "✅", removed: "🚫", dismissed: "☑️", locked: "🔒" };

export async function drawCase(db: Db, cardId: string): Promise<Card | undefined> {
  const found = await loadCase(db, "cardId", cardId);
  const item = found && (await findItem(db, found.itemId));
  return item && caseCard(found.id, item, found.state);
}

function caseCard(id: string, item: Item, state: CaseState): Card {
  const actionLines = state.actions.flatMap((action, index) => actionLine(action, index >= state.turnStart));
  return {
    ...headingOf(item),
    tone: toneOf(state),
    body: [
      ...standingLines(state),
      ...actionLines.slice(-MOST_ACTION_LINES),
      ...shownFindings(state).map(
        ({ summary, withdrawn }): Line =>
          withdrawn ? [`No longer holds, now that more is known: ${summary}`] : [{ bold: summary }],
      ),
      ...excerptOf(item),
      ...shownFindings(state).flatMap(({ evidence }) => evidence),
    ],
    buttons: buttonsFor(id, state),
    about: { subreddit: item.subreddit, kinds: shownFindings(state).map(({ check }) => check), open: isOpen(state) },
  };
}

function standingLines({ pending, decision, removedBy, undone, lockedBy }: CaseState): Line[] {
  if (pending) return [[`⏳ ${nameOf(pending.by)} is ${VERBS[pending.type].ongoing}…`]];
  if (decision) {
    const { outcome, by } = decision;
    const still = outcome === "dismissed" && removedBy ? `. It stays removed by ${nameOf(removedBy)}.` : "";
    return [[`${MARKS[outcome]} `, { bold: `${capitalised(outcome)} by ${nameOf(by)}` }, still]];
  }
  const lines: Line[] = lockedBy ? [[`${MARKS.locked} Locked by ${nameOf(lockedBy)}`]] : [];
  const outcome = removedBy ? " It is removed on Reddit." : undone?.restored ? " It is visible on Reddit." : "";
  if (undone) lines.push([`↩️ Undone by ${nameOf(undone.by)}.${outcome}`]);
  if (removedBy && removedBy.kind !== "chat" && removedBy.kind !== "reddit") {
    const choices = ". Remove confirms that; Approve restores it.";
    lines.push([`${MARKS.removed} `, { bold: `Removed by ${nameOf(removedBy)}` }, choices]);
  }
  return lines;
}

function actionLine({ type, by, result }: CaseAction, recent: boolean): Line[] {
  const verb = VERBS[type];
  switch (result?.status) {
    case "done":
      if (type === "approve" && by.kind === "check") return recent ? [["Modroom approved it."]] : [];
      // Any other decision already shows as the standing.
      return decides(type) ? [] : [[`${nameOf(by)} ${verb.past}.`]];
    case "observed":
      return [[`👁️ Observe-only: Modroom would have ${verb.past}.`]];
    case "failed":
      return recent || type === "note" ? [[`⚠️ ${nameOf(by)} could not ${verb.plain}. ${result.reason}.`]] : [];
    case "skipped":
      return recent || by.kind === "chat" ? [[`${nameOf(by)} did not ${verb.plain}: ${result.reason}.`]] : [];
    default:
      return by.kind === "check" && type === "remove" && recent
        ? [["⏳ Modroom may yet remove it. Approve or Dismiss stops that."]]
        : [];
  }
}

function toneOf(state: CaseState): Tone {
  const { decision } = state;
  if (!decision) return isOpen(state) ? "attention" : "neutral";
  return decision.outcome === "approved" || decision.outcome === "removed" ? decision.outcome : "neutral";
}

function buttonsFor(id: string, state: CaseState): Button[] {
  const undo = canUndo(state) ? [{ id: `undo:${id}:${state.turn}`, label: "Undo" }] : [];
  const aboutTheAuthor = [
    { id: `modnote:${id}`, label: "Modnote" },
    { id: `score:${id}`, label: "Score" },
  ];
  if (!isOpen(state) || state.pending) return [...undo, ...aboutTheAuthor];
  const extras = liveFindings(state)
    .flatMap(({ buttons = [] }) => buttons)
    .filter((name) => name !== "lock" || !state.lockedBy);
  const verdicts: Button[] = [
    { id: `approve:${id}`, label: "Approve", style: "positive" },
    { id: `remove:${id}`, label: "Remove", style: "danger" },
  ];
  return [
    ...(isOnlyAdvisory(state) ? [] : verdicts),
    ...extras.map((name) => ({ id: `${name}:${id}`, label: capitalised(name) })),
    ...undo,
    ...aboutTheAuthor,
    { id: `dismiss:${id}`, label: "Dismiss" },
  ];
}
