import { type Block, type Button, type Card, dotted, type Line, type Tone } from "../../chat/card.ts";
import type { Db } from "../../store/db/db.ts";
import { findItem, type StoredItem } from "../../store/items/stored-items.ts";
import { type Case, loadCase, loadEarlierCard } from "../cases/case-log.ts";
import { decides, type Finding, groupOf } from "../cases/events.ts";
import {
  type CaseAction,
  type CaseState,
  canUndo,
  hasLapsed,
  isOnlyAdvisory,
  isOpen,
  liveFindings,
  shownFindings,
} from "../cases/state.ts";
import { capitalised, nameOf, VERBS } from "../cases/wording.ts";
import type { Feature } from "../feature.ts";
import { copiesOn, copyButtons, copyLines } from "./case-copies.ts";
import { excerptOf, headingOf } from "./excerpt.ts";
import type { Member } from "./members.ts";

const MOST_FAILURES = 4;

const MARKS = { approved: "✅", removed: "🚫", dismissed: "☑️", locked: "🔒" };

export async function drawCase(db: Db, cardId: string, features: readonly Feature[]): Promise<Card | undefined> {
  const found = (await loadCase(db, "cardId", cardId)) ?? (await loadEarlierCard(db, cardId));
  const item = found && (await findItem(db, found.itemId));
  return item && caseCard(found, item, await copiesOn(db, found), features);
}

function caseCard(shown: Case, item: StoredItem, members: Member[], features: readonly Feature[]): Card {
  const { state } = shown;
  const copies = copyLines(shown, members);
  const kinds = shownFindings(state).map(({ check }) => groupOf(check));
  return {
    ...headingOf(item),
    tone: toneOf(state),
    body:
      state.decision || state.gone || hasLapsed(state)
        ? [...decidedBody(state), ...copies]
        : openBody(item, state, copies),
    buttons: buttonsFor(shown, item.revision, copyButtons(shown, members), features),
    about: { subreddit: item.subreddit, kinds, open: isOpen(state) },
  };
}

/** The reason comes first: it is all that a notification or `/queue` shows of the body. */
function openBody(item: StoredItem, state: CaseState, copies: Line[]): Block[] {
  const findings = shownFindings(state);
  const quoted = ({ quotes = [], withdrawn }: Finding): Block[] =>
    quotes.length > 0 && !withdrawn ? [{ quote: quotes.join("\n") }] : [];
  const opening = [
    ...findings.flatMap((finding): Block[] => [
      finding.withdrawn ? [`No longer holds, now that more is known: ${finding.summary}`] : [{ bold: finding.summary }],
      ...quoted(finding),
    ]),
    ...standingLines(state),
    ...actionLines(state),
    ...copies,
  ];
  // Two quotes in a row are drawn as one, and a reporter's words would pass for the author's.
  const divider = "quote" in (opening.at(-1) ?? []) ? [[`The ${item.kind}:`]] : [];
  return [...opening, ...divider, ...excerptOf(item), ...findings.flatMap(({ evidence }) => evidence)];
}

/** Two lines: who decided, then what it was about and what else was done. */
function decidedBody(state: CaseState): Block[] {
  const summaries = shownFindings(state).map(({ summary }) => summary);
  return [...standingLines(state), dotted([...actionLines(state).flat(), ...summaries])];
}

function standingLines(state: CaseState): Line[] {
  const { pending, decision, removedBy, undone, lockedBy, gone, actions } = state;
  if (pending) return [[`⏳ ${nameOf(pending.by)} is ${VERBS[pending.type].ongoing}…`]];
  if (decision) {
    const { outcome, by } = decision;
    const still = outcome === "dismissed" && removedBy ? `. It stays removed by ${nameOf(removedBy)}.` : "";
    const locked = lockedBy && outcome !== "locked" ? ` · ${MARKS.locked} Locked by ${nameOf(lockedBy)}` : "";
    return [[`${MARKS[outcome]} `, { bold: `${capitalised(outcome)} by ${nameOf(by)}` }, still, locked]];
  }
  if (gone) return [["🗑️ ", { bold: "Deleted by its author" }]];
  if (hasLapsed(state)) return removedBy ? [[`${MARKS.removed} Removed by ${nameOf(removedBy)}`]] : [];
  const lines: Line[] = lockedBy ? [[`${MARKS.locked} Locked by ${nameOf(lockedBy)}`]] : [];
  const outcome = removedBy ? " It is removed on Reddit." : undone?.restored ? " It is visible on Reddit." : "";
  if (undone) lines.push([`↩️ Undone by ${nameOf(undone.by)}.${outcome}`]);
  const told = actions.some(({ type, result }) => ["comment", "modmail"].includes(type) && result?.status === "done");
  if (undone?.restored && told) lines.push(["⚠️ What the author was told has not been taken back."]);
  if (removedBy && removedBy.kind !== "chat" && removedBy.kind !== "reddit") {
    const choices = ". Remove confirms that; Approve restores it.";
    lines.push([`${MARKS.removed} `, { bold: `Removed by ${nameOf(removedBy)}` }, choices]);
  }
  return lines;
}

/** What went well, or was only held back, is said in one line for each who did it. */
function actionLines({ actions, turnStart }: CaseState): Line[] {
  const deeds = new Map<string, string[]>();
  const others: Line[] = [];
  actions.forEach((action, index) => {
    const recent = index >= turnStart;
    const opening = openingFor(action, recent);
    const deed = VERBS[action.type].past.replace(/\bit$/, action.onOtherItem ? "the post" : "it");
    if (opening) deeds.set(opening, [...new Set([...(deeds.get(opening) ?? []), deed])]);
    else others.push(...failureLine(action, recent));
  });
  const lines = [...deeds].map(([opening, done]): Line => [`${opening} ${new Intl.ListFormat("en-GB").format(done)}.`]);
  return [...others.slice(-MOST_FAILURES), ...lines];
}

function openingFor({ type, by, result }: CaseAction, recent: boolean): string | undefined {
  if (type === "mark") return undefined;
  if (result?.status === "observed") return `👁️ ${result.paused ? "Paused" : "Observe-only"}: Modroom would have`;
  // A decision already shows as the standing.
  const shown = !decides(type) || (by.kind === "check" && type !== "remove" && recent);
  return result?.status === "done" && shown ? nameOf(by) : undefined;
}

function failureLine({ type, by, result }: CaseAction, recent: boolean): Line[] {
  const { plain } = VERBS[type];
  switch (result?.status) {
    case "failed":
      return recent || !decides(type) ? [[`⚠️ ${nameOf(by)} could not ${plain}. ${result.reason}.`]] : [];
    case "skipped":
      return type !== "mark" && (recent || by.kind === "chat")
        ? [[`${nameOf(by)} did not ${plain}: ${result.reason}.`]]
        : [];
    case undefined:
      return by.kind === "check" && type === "remove" && recent
        ? [["⏳ Modroom may yet remove it. Approve or Dismiss stops that."]]
        : [];
    default:
      return [];
  }
}

function toneOf(state: CaseState): Tone {
  const { decision } = state;
  if (!decision) return isOpen(state) ? "attention" : "neutral";
  return decision.outcome === "approved" || decision.outcome === "removed" ? decision.outcome : "neutral";
}

function buttonsFor(
  { id, state }: Case,
  revision: number,
  forCopies: Button[],
  features: readonly Feature[],
): Button[] {
  const seen = revision > 0 && !state.decision ? `:${revision}` : "";
  const undo = canUndo(state) ? [{ id: `undo:${id}:${state.turn}${seen}`, label: "Undo" }] : [];
  const aboutTheAuthor = [
    { id: `modnote:${id}`, label: "Modnote" },
    ...features.flatMap(({ caseButton: own }) => (own ? { id: `${own.name}:${id}`, label: own.label } : [])),
    { id: `more:${id}`, label: "More" },
  ];
  if (!isOpen(state) || state.pending) return [...(state.pending ? [] : forCopies), ...undo, ...aboutTheAuthor];
  const extras = liveFindings(state)
    .flatMap(({ buttons = [] }) => buttons)
    .filter((name) => name !== "lock" || !state.lockedBy);
  const verdicts: Button[] = [
    { id: `approve:${id}${seen}`, label: "Approve", style: "positive" },
    { id: `remove:${id}`, label: "Remove", style: "danger" },
  ];
  return [
    ...(isOnlyAdvisory(state) ? [] : verdicts),
    ...forCopies,
    ...extras.map((name) => ({ id: `${name}:${id}`, label: capitalised(name) })),
    { id: `dismiss:${id}`, label: "Dismiss" },
    ...undo,
    ...aboutTheAuthor,
  ];
}
