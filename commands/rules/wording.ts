import { type Card, type Line, wholeText } from "../../src/chat/card.ts";
import type { Rules } from "../../src/features/rules/format/load.ts";
import { rulesSettings } from "../../src/features/rules/settings.ts";
import { describeProblem, type Problem } from "../../src/input/formats/tree.ts";
import { currentPause } from "../../src/pipeline/actions/pause.ts";
import type { Db } from "../../src/store/db/db.ts";
import { generalSettings } from "../../src/store/settings/general.ts";
import { loadSettings } from "../../src/store/settings/stored-settings.ts";
import { shorten } from "../../src/text/shorten.ts";

/** So many lines of this length fit a reply on either chat. */
const MOST_SHOWN = 10;
const LONGEST_PROBLEM = 300;
const MOST_IN_A_FILE = 300;
/** Discord cuts a reply at 4,096 characters, which include its escapes. */
const SURELY_SHOWN = 3500;

export function problemLines(problems: readonly Problem[], mark = ""): Line[] {
  return problems.slice(0, MOST_SHOWN).map((problem) => [mark + shorten(describeProblem(problem), LONGEST_PROBLEM)]);
}

export function adviceLines({ warnings, notes }: Rules): Line[] {
  return [...problemLines(warnings, "⚠️ "), ...problemLines(notes)].slice(0, MOST_SHOWN);
}

/** Adds the whole list as a file, where the reply shows only its start, or may be cut before its end. */
export function withAllProblems(card: Card, problems: readonly Problem[]): Card {
  if (problems.length === 0 || (problems.length <= MOST_SHOWN && lengthOf(card) <= SURELY_SHOWN)) return card;
  const lines = problems.slice(0, MOST_IN_A_FILE).map(describeProblem);
  if (problems.length > lines.length) lines.push(`And ${problems.length - lines.length} more.`);
  return { ...card, file: { name: "problems.txt", text: lines.join("\n") } };
}

function lengthOf({ body }: Card): number {
  const addresses = body.flat().map((span) => (typeof span === "object" && "link" in span ? span.link : ""));
  return [...body.map(wholeText), ...addresses].join("").length;
}

/** Why the rules do not act, if they do not. */
export async function inactiveLines(db: Db, subreddit: string): Promise<Line[]> {
  const settings = await loadSettings(db, subreddit);
  if (!rulesSettings.valuesIn(settings).enabled) return [["rules.enabled is off, so the rules do not run."]];
  if (generalSettings.valuesIn(settings).observeOnly)
    return [["observeOnly is on, so they make cards and write nothing to Reddit."]];
  return (await currentPause(db)) ? [["Modroom is paused, so they make cards and write nothing to Reddit."]] : [];
}
