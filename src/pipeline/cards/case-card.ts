import { type Block, type Card, dotted, type Line, type Tone, wholeText } from "../../chat/card.ts";
import type { Db } from "../../store/db/db.ts";
import { findItem } from "../../store/items/stored-items.ts";
import { loadCase, loadEarlierCard } from "../cases/case-log.ts";
import { decides, groupOf } from "../cases/events.ts";
import { type CaseAction, type CaseState, hasLapsed, isClosed, isOpen, shownFindings } from "../cases/state.ts";
import { capitalised, nameOf, VERBS } from "../cases/wording.ts";
import { type Feature, featureOf } from "../feature.ts";
import { authorLine } from "./author-line.ts";
import { caseButtons } from "./case-buttons.ts";
import { copiesOn, copyLines } from "./case-copies.ts";
import { historyLines } from "./case-history.ts";
import { type Excerpt, excerptOf, headingOf } from "./excerpt.ts";
import { quotedIdOf, surround } from "./surroundings.ts";

const MOST_FAILURES = 4;

const MARKS = { approved: "✅", removed: "🚫", dismissed: "☑️", locked: "🔒" };

export async function drawCase(db: Db, cardId: string, features: readonly Feature[]): Promise<Card | undefined> {
  const shown = (await loadCase(db, "cardId", cardId)) ?? (await loadEarlierCard(db, cardId));
  const stored = shown && (await findItem(db, shown.itemId));
  if (!stored) return undefined;
  const { state } = shown;
  const surrounded = await surround(db, stored);
  const { item } = surrounded;
  const members = await copiesOn(db, shown);
  const copies = copyLines(shown, members);
  const excerpt = isClosed(state) ? undefined : excerptOf(surrounded);
  const card = {
    ...headingOf(item),
    tone: toneOf(state),
    buttons: caseButtons(shown, item, members, excerpt, features).onCard,
    about: {
      subreddit: item.subreddit,
      kinds: shownFindings(state).map(({ check }) => groupOf(check)),
      open: isOpen(state),
    },
  };
  if (!excerpt) return { ...card, body: [...decidedBody(state), ...copies] };

  const { subreddit, author, textSince, deleted } = item;
  const context = textSince && !deleted ? { subreddit, author, quotedId: quotedIdOf(item) } : undefined;
  const opening = [
    ...findingBlocks(state, excerpt, features),
    ...standingLines(state),
    ...(await historyLines(db, item, state)),
    ...actionLines(state),
    ...copies,
  ];
  // Two quotes in a row are drawn as one, and a reporter's words would pass for the author's.
  const divider = [opening.at(-1), excerpt.blocks[0]].every((block) => block && "quote" in block);
  return {
    ...card,
    body: [
      ...opening,
      ...(divider ? [[`The ${item.kind}:`]] : []),
      ...excerpt.blocks,
      ...shownFindings(state).flatMap(({ evidence }) => evidence.filter((block) => wholeText(block) !== "")),
      ...(context ? await authorLine(db, subreddit, author) : []),
    ],
    picture: isOpen(state) ? excerpt.picture : undefined,
    context,
  };
}

/** The reason comes first: it is all that a notification or `/queue` shows of the body. */
function findingBlocks(state: CaseState, { withheld }: Excerpt, features: readonly Feature[]): Block[] {
  return shownFindings(state).flatMap(({ check, summary, quotes = [], withdrawn }): Block[] => {
    if (withdrawn) return [[`No longer holds, now that more is known: ${summary}`]];
    const hidden = withheld === "masked" && !featureOf(features, check)?.quotesReports;
    return [[{ bold: summary }], ...(quotes.length > 0 && !hidden ? [{ quote: quotes.join("\n") }] : [])];
  });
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
    const remover = nameOf(removedBy);
    // The card's reason may have named the filter already.
    const named = removedBy.kind === "filter" && shownFindings(state).some(({ summary }) => summary.includes(remover));
    const choices = ". Remove confirms that; Approve restores it.";
    lines.push(
      named
        ? [`${MARKS.removed} Hidden unless you approve it.`]
        : [`${MARKS.removed} `, { bold: `Removed by ${remover}` }, choices],
    );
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
