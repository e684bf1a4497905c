import { describeActions, type RulesTally } from "../../features/rules/tally.ts";
import type { Db } from "../../store/db/db.ts";
import { shorten } from "../../text/shorten.ts";
import { type CheckFigures, figuresOf, totals } from "./flags.ts";
import type { TrialResult } from "./trial.ts";

const LONGEST_QUOTE = 90;
const MOST_CAUSES = 10;

/** Its lines quote the archive, so they have yet to be made safe for a terminal. */
export async function reportOn(db: Db, result: TrialResult): Promise<string[]> {
  const figures: CheckFigures[] = [];
  for (const check of result.checks) figures.push(await figuresOf(db, check));
  const { cards, removed, moderators } = await totals(db);
  const { items, judged, archived, days, first, last, subreddits, rules } = result;
  const perDay = (count: number): string => Number((count / days).toPrecision(count < 100 * days ? 2 : 3)).toString();
  const rows = figures.map((one) => [
    one.check,
    perDay(one.cards),
    number(one.cards),
    number(one.items),
    ...(removed > 0 ? [one.items > 0 ? `${number(one.removed)} (${percent(one.removed, one.items)})` : "-"] : []),
  ]);
  const heading = ["Check", "Cards a day", "Cards", "Items flagged", ...(removed > 0 ? ["Removed by moderators"] : [])];
  return [
    `Judged ${number(judged)} of ${many(items, "item")} in ${many(subreddits, "subreddit")}, on ${many(days, "day")} from ${date(first)} to ${date(last)}.`,
    ...(judged < items ? ["The others are deleted, or by moderators or other exempt users."] : []),
    ...(moderators > 0 ? [`The archive shows ${many(moderators, "author")} to be on the mod team.`] : []),
    ...(archived > items ? [`${many(archived - items, "item")} from elsewhere served as their authors' history.`] : []),
    "",
    ...table([heading, ...rows, ["All together", perDay(cards), number(cards)]]),
    "",
    removed > 0
      ? `Moderators removed ${number(removed)} of all ${many(items, "item")} (${percent(removed, items)}).`
      : "The archive shows no removals by moderators, so nothing can be compared with them.",
    ...figures.flatMap(details),
    ...(rules ? ["", ...ruleLines(rules)] : []),
    ...caveats(result).flatMap((line) => (line.startsWith(" ") ? line : ["", line])),
    "",
    "Explanations and the mod queue cannot be tried on an archive.",
  ];
}

/** What was left out. With `--json` it goes to standard error. */
export function caveats({ absent, unreadable, rules, unreadPages }: TrialResult): string[] {
  const causes = rules?.unavailable() ?? [];
  return [
    ...absent.map((name) => `The archive has nothing from r/${name}.`),
    ...unreadPages.map((page) => `What the rules take from ${page} was unavailable: an archive has no wiki.`),
    ...(causes.length > 0 ? ["Rules that were unavailable:"] : []),
    ...causes
      .slice(0, MOST_CAUSES)
      .map(({ check, reason, items }) => `  ${check}, on ${many(items, "item")}: ${reason}`),
    ...(causes.length > MOST_CAUSES ? [`  and ${causes.length - MOST_CAUSES} more`] : []),
    ...(unreadable.count > 0 ? [`Skipped ${many(unreadable.count, "unreadable line")}:`] : []),
    ...unreadable.first.map(({ path, line, reason }) => `  ${path}, line ${line}: ${reason}`),
    ...(unreadable.count > unreadable.first.length
      ? [`  and ${number(unreadable.count - unreadable.first.length)} more`]
      : []),
  ];
}

function details({ check, actions, examples }: CheckFigures): string[] {
  if (examples.length === 0) return [];
  const acts = describeActions(new Map(Object.entries(actions)));
  return [
    "",
    `Examples of ${check}${acts && ` (in all: ${acts})`}`,
    ...examples.flatMap(({ summary, text, permalink }) => [
      `  ${shorten(summary, LONGEST_QUOTE)}`,
      `    "${shorten(text.replace(/\s+/g, " ").trim(), LONGEST_QUOTE)}"`,
      `    ${permalink}`,
    ]),
  ];
}

function ruleLines(tally: RulesTally): string[] {
  const triggered = tally.triggered().map(({ check, items, actions }) => {
    return `  ${check}: ${many(items, "item")} (${describeActions(actions) || "no action"})`;
  });
  const heading = `The rules' checks and polling apply to ${many(tally.items, "item")}.`;
  return [`${heading} ${triggered.length > 0 ? "These triggered:" : "None triggered."}`, ...triggered];
}

function table(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row.map((cell, column) => cell[column === 0 ? "padEnd" : "padStart"](widths[column] ?? 0)).join("  "),
  );
}

function number(count: number): string {
  return count.toLocaleString("en-US");
}

function many(count: number, one: string): string {
  return `${number(count)} ${one}${count === 1 ? "" : "s"}`;
}

function percent(part: number, whole: number): string {
  return `${Number(((100 * part) / whole).toFixed(1))}%`;
}

function date(time: Date | undefined): string | undefined {
  return time?.toISOString().slice(0, 10);
}
