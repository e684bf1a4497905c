import { type Block, type Card, type Line, says } from "../../src/chat/card.ts";
import { optional } from "../../src/chat/command.ts";
import { actionsOf } from "../../src/features/rules/action-plans.ts";
import type { Rules } from "../../src/features/rules/format/load.ts";
import { rulesSettings } from "../../src/features/rules/settings.ts";
import { latestRules, type RuleVersion, ruleVersions, textOfVersion } from "../../src/features/rules/versions.ts";
import { describeRules } from "../../src/features/rules/wording.ts";
import { roughDuration } from "../../src/input/durations.ts";
import { InputError } from "../../src/input/input-error.ts";
import { wholeNumber } from "../../src/input/values.ts";
import { nameOf } from "../../src/pipeline/cases/wording.ts";
import { type ButtonHandler, defineCommand } from "../../src/pipeline/feature.ts";
import type { Db } from "../../src/store/db/db.ts";
import { loadSettings } from "../../src/store/settings/stored-settings.ts";
import { chooseSubreddit, type Subreddit } from "../../src/store/subreddits/watch-list.ts";
import { subredditOr } from "../options.ts";
import { pageCard } from "../paging.ts";
import { adviceLines, inactiveLines } from "./wording.ts";

const VERSIONS_SHOWN = 6;
const VERSION = wholeNumber(1, 1_000_000);

export const rulesShow = defineCommand({
  name: "rules show",
  description: "The rules in force, and who set them",
  options: {
    // `/rules show 2` means a version.
    subreddit: optional(subredditOr(VERSION)),
    version: optional({ description: "Get this version's file", parse: VERSION.parse }),
  },
  async run(typed, { store: { db } }) {
    const [name, version] =
      typeof typed.subreddit === "number" ? [undefined, typed.subreddit] : [typed.subreddit, typed.version];
    const subreddit = await chooseSubreddit(db, name);
    return version ? versionFile(db, subreddit, version) : overview(db, subreddit, 0);
  },
});

/** Each takes a subreddit and a number: of a page, or of a version. */
export const rulesShowButtons: ButtonHandler[] = Object.entries({
  "rules-show": overview,
  "rules-file": versionFile,
}).map(([name, show]) => ({
  name,
  kind: "replies",
  async click(argument, { store: { db } }) {
    const [key, number] = argument.split(":");
    return show(db, await chooseSubreddit(db, key), Number(number) || 0);
  },
}));

async function overview(db: Db, { key, name }: Subreddit, page: number): Promise<Card> {
  const { wikiPage } = rulesSettings.valuesIn(await loadSettings(db, key));
  const latest = await latestRules(db, key);
  const waiting =
    wikiPage && latest?.version.wikiPage !== wikiPage
      ? `The wiki page ${wikiPage} has not been loaded. The channel is told if it cannot be.`
      : "";
  if (!latest)
    return says(
      `r/${name} has no rules. ${waiting || "Add them with /rules set, or name a wiki page in rules.wikiPage."}`,
    );
  const { version, rules } = latest;
  const pages = Object.keys(rules.pages ?? {});
  const included = pages.length > 0 ? `It pulls in ${pages.join(", ")}.` : "";
  const earlier = (await ruleVersions(db, key, VERSIONS_SHOWN)).slice(1);
  const groups: Block[][] = [
    [
      [{ bold: describeVersion(version) }],
      [describeRules(rules)],
      [included],
      [waiting],
      ...(await inactiveLines(db, key)),
    ],
    ...checkLines(rules).map((line) => [line]),
    adviceLines(rules),
    earlier.length > 0 ? [[{ bold: "Earlier" }], ...earlier.map((one) => [describeVersion(one)])] : [],
  ];
  const card = pageCard(`Rules of r/${name}`, groups, page, `rules-show:${key}`);
  return { ...card, buttons: [...card.buttons, { id: `rules-file:${key}:${version.number}`, label: "Get the file" }] };
}

async function versionFile(db: Db, { key, name }: Subreddit, number: number): Promise<Card> {
  const text = await textOfVersion(db, key, number);
  if (text === undefined) throw new InputError(`The rules of r/${name} have no version ${number}.`);
  const format = /^\s*[{[/]/.test(text) ? "json5" : "yaml";
  return {
    ...says(`Version ${number} of the rules of r/${name}:`),
    file: { name: `${key}-rules-${number}.${format}`, text },
  };
}

function describeVersion({ number, actor, setAt, wikiPage }: RuleVersion): string {
  const origin = wikiPage ? `, on the wiki page ${wikiPage}` : "";
  return `Version ${number}, set by ${nameOf(actor)} ${roughDuration(Date.now() - setAt.getTime())} ago${origin}`;
}

function checkLines(rules: Rules): Line[] {
  return rules.runs.flatMap((run) =>
    run.checks.map((check): Line => {
      const actions = actionsOf(check, rules).map(({ kind, dryRun }) => (dryRun ? `${kind} (dry run)` : kind));
      const state =
        !run.enable || !check.enable
          ? " · off"
          : rules.dryRun || run.dryRun || check.dryRun
            ? " · dry run"
            : rules.cardsOnly.has(check)
              ? " · cards only"
              : "";
      return [
        `• ${check.name} · ${check.kind === "comment" ? "comments" : "posts"} → ${actions.join(", ") || "no action"}${state}`,
      ];
    }),
  );
}
