import type { Block, Line } from "../../../chat/card.ts";
import { roughDuration } from "../../../input/durations.ts";
import { groupOf } from "../../../pipeline/cases/events.ts";
import { capitalised } from "../../../pipeline/cases/wording.ts";
import { shorten } from "../../../text/shorten.ts";
import type { MailFigures } from "../../modmail/index.ts";
import { amount, formatted, percent } from "../numbers.ts";
import { WHOLE_CARD } from "./agreement.ts";
import { type AgreementCounts, type CardFigures, SCORE_BANDS, type ScoreSpread } from "./figures.ts";

const MOST_NAMED = 3;
const LONGEST_NAME = 40;
/** With its label and count, a row stays within the 26 or so characters of a small phone. */
const BAR_WIDTH = 10;

export const AGREEMENT_NOTE =
  "Agreed means that a moderator removed the item or, on a ratio card, locked it. It is counted against approvals and dismissals.";

export function cardLines({ answers, waits, open, mail }: CardFigures, now: Date): Line[] {
  const whole = answers.get(WHOLE_CARD);
  const busiestFirst = [...answers]
    .filter(([name]) => name !== WHOLE_CARD)
    .sort(([a, ofA], [b, ofB]) => countOf(ofB) - countOf(ofA) || a.localeCompare(b));
  const checks = busiestFirst
    .filter(([name]) => name === groupOf(name))
    .flatMap(([group, ofGroup]): Line[] => {
      const members = busiestFirst.filter(([name]) => name !== group && groupOf(name) === group);
      return [
        [{ bold: capitalised(group) }, `: ${describe(ofGroup)}`],
        ...members
          .slice(0, MOST_NAMED)
          .map(([name, own]) => [`↳ ${shorten(name.slice(group.length + 1), LONGEST_NAME)}: ${describe(own)}`]),
        ...(members.length > MOST_NAMED ? [[`↳ and ${members.length - MOST_NAMED} more`]] : []),
      ];
    });
  const waiting = open && `${formatted(open.count)}, the oldest for ${roughDuration(+now - +open.oldest)}`;
  const speed =
    waits &&
    `half within ${roughDuration(waits.medianMs)}, 9 in 10 within ${roughDuration(waits.mostMs)} (${amount(waits.count, "decision")})`;
  return [
    [{ bold: whole ? amount(countOf(whole), "card") : "No new cards" }],
    ...checks,
    ...(speed ? [[{ bold: "Time to decision" }, `: ${speed}`]] : []),
    [{ bold: "Open now" }, `: ${waiting ?? "none"}`],
    ...(mail ? [[{ bold: "Modmail" }, `: ${describeMail(mail, now)}`]] : []),
  ];
}

function describeMail({ cards, answered, medianMs, waiting, oldest }: MailFigures, now: Date): string {
  return [
    amount(cards, "conversation"),
    ...(medianMs === null ? [] : [`${formatted(answered)} answered, half within ${roughDuration(medianMs)}`]),
    ...(oldest ? [`${formatted(waiting)} waiting, the oldest for ${roughDuration(+now - +oldest)}`] : []),
  ].join(" · ");
}

/** Most users have a score of 0. As a bar, they would flatten all the others. */
export function spreadBlocks({ clean, bands }: ScoreSpread): Block[] {
  const users = bands.reduce((sum, count) => sum + count, clean);
  if (users === 0) return [[{ bold: "User Scores" }, ": nobody who commented has one yet"]];
  const heading = (rest: string): Line => [
    { bold: "User Scores" },
    ` of ${amount(users, "user")}, at their latest comment:${rest}`,
  ];
  if (clean === users) return [heading(` ${formatted(clean)} at 0`)];
  const all = bands.map((count, band): [string, number] => [band === 0 ? "<0.1" : `${band / SCORE_BANDS}+`, count]);
  // Empty bands at either end only cost a phone its room.
  const rows = barRows(all.slice(bands.findIndex(Boolean), bands.findLastIndex(Boolean) + 1));
  return [heading(clean > 0 ? ` ${formatted(clean)} at 0. The others:` : ""), { pre: rows }];
}

/** The labels are of one length. */
export function barRows(rows: readonly [label: string, count: number][]): string {
  const most = Math.max(...rows.map(([, count]) => count));
  const bar = (count: number): string => "█".repeat(Math.ceil((count / most) * BAR_WIDTH));
  return rows
    .map(([label, count]) => `${label} ${formatted(count).padStart(formatted(most).length)} ${bar(count)}`.trimEnd())
    .join("\n");
}

function describe(answers: AgreementCounts): string {
  const { agreed, disagreed, open } = answers;
  const judged = agreed + disagreed;
  return [
    amount(countOf(answers), "card"),
    ...(judged > 0 ? [`${percent(agreed, judged)} agreed (${formatted(agreed)} of ${formatted(judged)})`] : []),
    ...(open > 0 ? [`${formatted(open)} open`] : []),
  ].join(" · ");
}

function countOf({ agreed, disagreed, neither, open }: AgreementCounts): number {
  return agreed + disagreed + neither + open;
}
