import { allParts, childParts, fieldsOf, listOf, type Part, type Remark } from "../outline.ts";
import { definitions, membersOf } from "../references.ts";
import { isFilled, remarksOn, type Spots, under } from "../spots.ts";
import { FAILS, IGNORES, unlike } from "./difference.ts";

const USUAL = { postTrigger: "nextrun", postFail: "next" };

export function behaviourIn(value: unknown): string | undefined {
  const typed = typeof value === "object" ? fieldsOf(value).behavior : value;
  return typeof typed === "string" ? typed.trim().toLowerCase() : undefined;
}

export function flowDifferences({ file, rules, itemCriteria }: Spots): Remark[] {
  const runs = childParts(file, "run");
  const checks = allParts(file, "check");
  const sets = rules.filter(({ fields }) => "rules" in fields);
  const unpolled = !("polling" in file.fields);
  const onComments = checks.find(({ fields }) => fields.kind === "comment");
  return [
    ...Object.entries(USUAL).flatMap(([key, usual]) => [
      ...remarksOn(
        under([file], "postCheckBehaviorDefaults"),
        key,
        IGNORES,
        (value) => (behaviourIn(value) ?? usual) !== usual,
      ),
      ...runs.flatMap((run) =>
        remarksOn(
          key in run.fields ? childParts(run, "check") : [],
          key,
          unlike(`lets the run's ${key} overrule this one`, "follows this one"),
          (value) => behaviourIn(value) !== behaviourIn(run.fields[key]),
        ),
      ),
    ]),
    ...remarksOn(
      unpolled && onComments ? [onComments] : [],
      "kind",
      unlike("checks no comments unless polling has newComm", "does when there is no polling"),
    ),
    ...remarksOn(
      unpolled ? itemCriteria : [],
      "source",
      unlike("polls only newSub unless told to", "polls unmoderated too"),
      (value) => /unmoderated/i.test(String(value)),
    ),
    ...remarksOn(rules, "enable", unlike("cannot switch a rule off", "skips it"), (value) => value === false),
    ...["authorIs", "itemIs"].flatMap((key) =>
      remarksOn(sets, key, unlike("ignores a rule set's filters", "follows them")),
    ),
    ...remarksOn(
      checks,
      "cacheUserResult",
      unlike("reuses a result for the author's next comments", "judges each"),
      (value) => fieldsOf(value).enable,
    ),
    ...Object.keys(USUAL).flatMap((key) => remarksOn([...runs, ...checks], key, FAILS, isMisspelledBehaviour)),
    ...twinRuns(runs),
    ...moderatorsInOr(file, runs),
    ...reusedFilteredRules(file),
    ...twinRules(rules),
  ];
}

function isMisspelledBehaviour(value: unknown): boolean {
  const typed = String((typeof value === "object" ? fieldsOf(value).behavior : value) ?? "next");
  return !/^(?:next|nextrun|stop)$/i.test(typed) && (!typed.startsWith("goto:") || typed.endsWith("."));
}

function twinRuns(runs: Part[]): Remark[] {
  const message = unlike(
    "takes a check for a loop, and stops, if it and its run are named like earlier ones",
    "runs it",
  );
  const firstRun = new Map<string, Part>();
  return runs.flatMap((run) =>
    childParts(run, "check").flatMap(({ fields: { kind, name }, path }) => {
      const key = JSON.stringify([run.fields.name, kind, name]);
      if (!firstRun.has(key)) firstRun.set(key, run);
      return run.fields.name === undefined || firstRun.get(key) === run ? [] : { path: [...path, "name"], message };
    }),
  );
}

/** ContextMod adds `isMod: true` to the list, and nearly everyone passes that. */
function moderatorsInOr(file: Part, runs: Part[]): Remark[] {
  if ("filterCriteriaDefaults" in file.fields) return [];
  const owners = runs.flatMap((run) => [
    run,
    ...("filterCriteriaDefaults" in run.fields ? [] : childParts(run, "check")),
  ]);
  return remarksOn(
    under(owners, "authorIs"),
    "excludeCondition",
    unlike("lets all but moderators through an exclude with OR"),
    (value, { fields }) =>
      value === "OR" &&
      !isFilled(fields.include) &&
      isFilled(fields.exclude) &&
      !listOf(fields.exclude).some((one) => "isMod" in fieldsOf(one)),
  );
}

function reusedFilteredRules(file: Part): Remark[] {
  const known = definitions(file, "rule");
  const seen = new Set<string>();
  return [...allParts(file, "check"), ...allParts(file, "rule")].flatMap((owner) => {
    const [written, members] = [childParts(owner, "rule"), membersOf(owner, "rule", known)];
    return members.flatMap(({ fields: { name, ...fields } }, index) => {
      if (!("kind" in fields) || (fields.authorIs ?? fields.itemIs) === undefined) return [];
      const again = seen.has(JSON.stringify(fields));
      seen.add(JSON.stringify(fields));
      const message = unlike("skips a rule whose filter has already failed for the item once", "fails it each time");
      return again && members.length > 1 && owner.fields.condition !== "OR"
        ? { path: written[index]?.path ?? [], message }
        : [];
    });
  });
}

/** ContextMod tells two rules of these kinds apart by their other keys alone. */
const OVERLOOKED: Record<string, string[]> = {
  repeatActivity: ["matchScore", "minWordCount", "lookAt", "keepRemoved", "transformations", "caseSensitive"],
  history: ["condition"],
};

function twinRules(rules: readonly Part[]): Remark[] {
  const first = new Map<string, string>();
  return rules.flatMap(({ fields, path }) => {
    const overlooked = OVERLOOKED[String(fields.kind)] ?? [];
    const others = Object.keys(fields).filter((key) => key !== "name" && !overlooked.includes(key));
    if (overlooked.length === 0) return [];
    const written = (keys: string[]): string => JSON.stringify(keys.map((key) => [key, fields[key]]));
    const [seen, unseen] = [written(others.sort()), written(overlooked)];
    if (!first.has(seen)) first.set(seen, unseen);
    return first.get(seen) === unseen
      ? []
      : { path, message: unlike("reuses the result of an earlier rule that is nearly the same", "runs each") };
  });
}
