import { echo } from "../../../input/input-error.ts";
import { gotosToNowhere } from "../dispatches/warnings.ts";
import { KEYS_ONLY_FOR } from "../filters/item.ts";
import { widerReposts } from "../repost/warnings.ts";
import { IGNORED_AT_TOP } from "./config.ts";
import { filterDifferences } from "./differences/in-filters.ts";
import { flowDifferences } from "./differences/in-flow.ts";
import { ruleDifferences } from "./differences/in-rules.ts";
import { spellingDifferences } from "./differences/in-spelling.ts";
import { allParts, childParts, fieldsOf, listOf, nameOf, type Part, type Remark } from "./outline.ts";
import { definitions, membersOf } from "./references.ts";
import { silencedFilters } from "./silenced-filters.ts";
import { Spots } from "./spots.ts";
import { normalName, templateNames } from "./values.ts";
import type { PageTexts } from "./wiki-places.ts";

// What a valid file does that its author may not expect.

interface Advice {
  /** About decisions. */
  warnings: Remark[];
  /** About keys that change none. */
  notes: Remark[];
}

export function adviceOn(file: Part, pages?: PageTexts): Advice {
  const spots = new Spots(file);
  return {
    warnings: [
      ...[
        bansForOtherSubreddits,
        regexTotals,
        unknownVariables,
        checksThatNeverRun,
        keysOfTheOtherKind,
        moderatorsAsTargets,
        widerReposts,
        gotosToNowhere,
      ].flatMap((find) => find(file)),
      ...silencedFilters(spots),
      ...flowDifferences(spots),
      ...filterDifferences(spots),
      ...spellingDifferences(spots),
      ...ruleDifferences(spots, pages),
    ],
    notes: ignoredKeys(file),
  };
}

function ignoredKeys(file: Part): Remark[] {
  const given = ({ fields, path }: Pick<Part, "fields" | "path">, keys: string[]): Remark[] =>
    keys
      .filter((key) => key in fields)
      .map((key) => ({ path: [...path, key], message: "Ignored: it only tunes ContextMod's own process." }));
  return [
    ...given(file, IGNORED_AT_TOP),
    ...listOf(file.fields.polling).flatMap((source, index) =>
      given({ fields: fieldsOf(source), path: ["polling", index] }, ["interval", "limit"]),
    ),
    ...allParts(file, "check").flatMap((check) => given(check, ["notifyOnTrigger", "cacheUserResult"])),
  ];
}

function bansForOtherSubreddits(file: Part): Remark[] {
  const named = { rule: definitions(file, "rule"), action: definitions(file, "action") };
  const resolved = (owner: Part, role: "rule" | "action"): Part[] =>
    membersOf(owner, role, named[role]).filter(({ fields }) => fields.enable !== false);
  const known = new Map<Part, boolean>();
  const triggersOnOtherSubreddits = (part: Part): boolean => {
    const { kind, condition } = part.fields;
    if (part.role === "rule" && kind)
      return (
        kind === "recentActivity" || (kind === "history" && /"(include|subreddits)":/.test(JSON.stringify(part.fields)))
      );
    const members = resolved(part, "rule");
    if (!known.has(part))
      known.set(part, members.length > 0 && members[condition === "OR" ? "some" : "every"](triggersOnOtherSubreddits));
    return known.get(part) === true;
  };
  const message =
    "This check can ban for activity in other subreddits alone. In March 2026 Reddit had the big ban bots stop doing that.";
  return allParts(file, "check")
    .filter(
      (check) =>
        resolved(check, "action").some(({ fields }) => fields.kind === "ban") && triggersOnOtherSubreddits(check),
    )
    .map(({ path }) => ({ path, message }));
}

function regexTotals(file: Part): Remark[] {
  const message = "A single match triggers this too. To count only the total, add activityMatchThreshold: null.";
  return allParts(file, "rule").flatMap(({ fields, path }) =>
    listOf(fields.criteria).flatMap((criterion, index) => {
      const { totalMatchThreshold, activityMatchThreshold } = fieldsOf(criterion);
      return totalMatchThreshold && activityMatchThreshold === undefined
        ? [{ path: [...path, "criteria", index, "totalMatchThreshold"], message }]
        : [];
    }),
  );
}

function unknownVariables(file: Part): Remark[] {
  const known = new Set(
    allParts(file, "rule").flatMap((rule) => templateNames(nameOf(rule), String(rule.fields.kind))),
  );
  return allParts(file, "action").flatMap(({ fields, path }) =>
    Object.entries(fields).flatMap(([key, value]) => {
      if (typeof value !== "string") return [];
      return [...value.matchAll(/\{\{[{#^& ]{0,3}rules\.([\w-]+)/g)]
        .map(([, name = ""]) => name)
        .filter((name) => !known.has(name))
        .map((name) => ({
          path: [...path, key],
          message: known.has(normalName(name))
            ? `rules.${name} will be empty. In a template it is spelled rules.${normalName(name)}.`
            : `rules.${name} will be empty, since no rule is named ${echo(name)}.`,
        }));
    }),
  );
}

function checksThatNeverRun(file: Part): Remark[] {
  const sources = listOf(file.fields.polling).map((source) => fieldsOf(source).pollOn ?? source);
  const has = (kind: string): boolean => allParts(file, "check").some(({ fields }) => fields.kind === kind);
  const misses = (kind: string, ...needed: string[]): boolean =>
    sources.length > 0 && has(kind) && !needed.some((source) => sources.includes(source));
  return [
    misses("comment", "newComm") && "Without newComm, comment checks do not see new comments.",
    misses("submission", "newSub", "unmoderated") &&
      "Without newSub or unmoderated, submission checks do not see new posts.",
  ].flatMap((message) => (message ? { path: ["polling"], message } : []));
}

function keysOfTheOtherKind(file: Part): Remark[] {
  const named = definitions(file, "itemIs");
  return childParts(file, "run").flatMap((run) =>
    childParts(run, "check").flatMap((check) => {
      const { kind } = check.fields;
      const foreign = KEYS_ONLY_FOR[kind === "comment" ? "submission" : "comment"];
      return [...childParts(file, "itemIs"), ...childParts(run, "itemIs"), ...allParts(check, "itemIs")].flatMap(
        ({ fields, path, reference = "" }) => {
          const written = named.get(normalName(reference))?.fields ?? fields;
          const keys = foreign.filter((key) => key in fieldsOf(written.criteria ?? written));
          return keys.map((key) => ({
            path: [...path, key],
            message: `A ${kind} has no ${key}, so this is not tested on one.`,
          }));
        },
      );
    }),
  );
}

function moderatorsAsTargets(file: Part): Remark[] {
  return allParts(file, "authorIs")
    .filter(({ fields, path }) => fields.isMod === true && !path.includes("exclude"))
    .map(({ path }) => ({ path, message: "Moderators reach the rules only while the setting ignoreMods is off." }));
}
