import type { z } from "zod";
import { DocumentError, type Problem } from "../../../input/formats/tree.ts";
import type { Capability } from "../../../reddit/capabilities.ts";
import type { Item } from "../../../reddit/reddit.ts";
import type { RuleAction } from "../actions/action.ts";
import { authorCriteria } from "../filters/author.ts";
import { maybeNamed, type NamedCriteria } from "../filters/filter.ts";
import { itemCriteria } from "../filters/item.ts";
import { RULE_KINDS } from "../kinds/all-rules.ts";
import { adviceOn } from "./advice.ts";
import { parseLeniently } from "./coercion.ts";
import {
  action,
  listOfRuns,
  type RuleCheck,
  type RuleEntry,
  type RulesFile,
  type Run,
  ruleEntry,
  rulesFile,
} from "./config.ts";
import type { Flow } from "./flow.ts";
import { gotoProblems } from "./gotos.ts";
import { expandIncludes } from "./includes.ts";
import { needsOf } from "./needs.ts";
import { mendOldClasses } from "./old-classes.ts";
import { allParts, fieldsOf, isListOfRuns, outlineOf, type Part, type Remark } from "./outline.ts";
import { patternPages } from "./pattern-pages.ts";
import { definitions, type Nameable, referenceProblems } from "./references.ts";
import { shapeProblems } from "./shape-problems.ts";
import { describeUnknownKey, unknownKeyEffects } from "./unknown-keys.ts";
import { normalName } from "./values.ts";
import { ELSEWHERE, keyOf, type PageTexts, type WikiPlace } from "./wiki-places.ts";

export interface Rules extends Flow, Omit<RulesFile, "runs" | "checks"> {
  runs: Run[];
  /** What the file refers to by name, under its normal name. */
  named: { rule: ReadonlyMap<string, RuleEntry>; action: ReadonlyMap<string, RuleAction> } & Record<
    "authorIs" | "itemIs",
    NamedCriteria<Item>
  >;
  /** The wiki pages that it was loaded with. Undefined where there was no way to read any. */
  pages?: PageTexts;
  /** Pages that it needs and lacks. */
  unread: WikiPlace[];
  /** Checks that may not act, with the line of the unknown key that is the cause. */
  cardsOnly: ReadonlyMap<RuleCheck, number>;
  warnings: Problem[];
  notes: Problem[];
  /** Warnings that hold only on a route that lacks the capability. */
  needs: [Capability, Problem][];
  usesScore: boolean;
}

export interface LoadOptions {
  pages?: PageTexts;
  /** Why a page cannot be used, by its key. */
  refusals?: Record<string, string>;
  /** It was accepted once, perhaps by 0.1.0, and must load. */
  stored?: boolean;
}

const MOST_REMARKS = 1000;

const namedAuthorCriteria = maybeNamed(authorCriteria);
const namedItemCriteria = maybeNamed(itemCriteria);

/** Needs no database and no network. Throws a DocumentError with all that is wrong. */
export function loadRules(text: string, { pages, refusals = {}, stored }: LoadOptions = {}): Rules {
  const { value, locate, ...included } = expandIncludes(text, pages);
  const located = (remarks: Remark[]): Problem[] => remarks.slice(0, MOST_REMARKS).map(locate);
  const misplaced = notAWholeFile(value);
  if (misplaced) throw new DocumentError(located([{ path: [], message: misplaced }]));

  if (stored) mendOldClasses(outlineOf(value));
  const { data, error, unknownKeys } = parseLeniently<RulesFile>(isListOfRuns(value) ? listOfRuns : rulesFile, value);
  const outline = outlineOf(value);
  const patterns = patternPages(outline, pages);
  const unread = [
    ...included.unread,
    ...patterns.unread.map(({ place, path }) => ({ place, at: (message: string) => locate({ path, message }) })),
  ];
  const links: (Remark & { missing?: string })[] = [...referenceProblems(outline), ...gotoProblems(outline)];
  const loose = links.filter(({ missing }) => missing !== undefined && !ELSEWHERE.test(missing));
  const incomplete = included.unread.length + included.problems.length > 0;
  const problems = [
    ...included.problems,
    ...unread.flatMap(({ place, at }) =>
      refusals[keyOf(place)] ? at(`${keyOf(place)} cannot be used. ${refusals[keyOf(place)]}`) : [],
    ),
    ...located([
      ...shapeProblems(error?.issues ?? []),
      ...links.filter(({ missing }) => missing === undefined || !incomplete),
      ...(stored ? [] : patterns.flaws),
    ]),
  ];
  if (!data || problems.length > 0)
    throw new DocumentError(inOrder([...located(unknownKeys.map(describeUnknownKey)), ...problems]));

  const { runs: listed, checks = [], ...rest } = data;
  const runs = listed?.length ? listed : [{ enable: true, checks }];
  const { warnings, notes } = adviceOn(outline, pages);
  const unknown = unknownKeyEffects(outline, unknownKeys);
  const parsedChecks = runs.flatMap((run) => run.checks);
  const cardsOnly = allParts(outline, "check").flatMap((check, index): [RuleCheck, number][] => {
    const [path, parsed] = [unknown.cardsOnly.get(check), parsedChecks[index]];
    return path && parsed ? [[parsed, locate({ path, message: "" }).line]] : [];
  });
  const notRead = unread.map(({ place, at }) => at(`${keyOf(place)} was not read, so what it holds was not checked.`));
  const unchecked = loose.map(({ path, message }) => ({
    path,
    message: `${message} It may be on a page that was not read.`,
  }));
  const unusable = patterns.flaws.map(({ path, message }) => ({
    path,
    message: `${message} Until then its rule is unavailable.`,
  }));
  return {
    ...rest,
    runs,
    pages,
    unread: unread.map(({ place }) => place),
    cardsOnly: new Map(cardsOnly),
    defaults: rest.postCheckBehaviorDefaults,
    named: {
      rule: referredTo(outline, "rule", ruleEntry),
      action: referredTo(outline, "action", action),
      authorIs: referredTo(outline, "authorIs", namedAuthorCriteria),
      itemIs: referredTo(outline, "itemIs", namedItemCriteria),
    },
    warnings: inOrder([...notRead, ...located([...unknown.warnings, ...unusable, ...unchecked, ...warnings])]),
    notes: inOrder(located(notes)),
    needs: needsOf(outline)
      .slice(0, MOST_REMARKS)
      .map(([capability, remark]) => [capability, locate(remark)]),
    usesScore: allParts(outline, "rule").some(({ fields }) => String(fields.kind).toLowerCase() === "userscore"),
  };
}

export function unmetNeeds({ needs }: Rules, lacks: readonly Capability[]): Problem[] {
  return inOrder(needs.flatMap(([capability, problem]) => (lacks.includes(capability) ? problem : [])));
}

/** By line, each once. */
function inOrder(problems: Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [problem.path + problem.message, problem]));
  return [...distinct.values()].sort((a, b) => a.line - b.line);
}

function notAWholeFile(value: unknown): string | undefined {
  if (value === null) return "The file is empty. For no rules at all, write checks: []";
  const { kind } = fieldsOf(value);
  if (kind === "submission" || kind === "comment") return "This is one check by itself. Put it in a list under checks.";
  const isRule = RULE_KINDS.some((rule) => rule._zod.propValues.kind?.has(kind as string));
  return isRule ? `This is one ${kind} rule, with no check around it. Put it in the rules of a check.` : undefined;
}

function referredTo<T>(file: Part, role: Nameable, schema: z.ZodType<T>): Map<string, T> {
  const wanted = new Set(
    allParts(file, role).flatMap(({ reference }) => (reference === undefined ? [] : normalName(reference))),
  );
  return new Map(
    [...definitions(file, role)].flatMap(([name, { fields }]) =>
      wanted.has(name) ? [[name, schema.parse(fields)] as const] : [],
    ),
  );
}
