import { behaviourIn } from "../format/differences/in-flow.ts";
import { allParts, childParts, fieldsOf, nameOf, type Part, type Remark } from "../format/outline.ts";
import { definitions, membersOf } from "../format/references.ts";
import { isExcluded, mergesIn } from "../format/silenced-filters.ts";
import { anyText, remarksOn, type Spots, under } from "../format/spots.ts";
import { normalName } from "../format/values.ts";
import { afterOtherChecks } from "./after-checks.ts";

export function inFlow({ file, itemCriteria }: Spots): Remark[] {
  const runs = childParts(file, "run");
  const defaults = fieldsOf(file.fields.postCheckBehaviorDefaults);
  const switchedOff = runs.flatMap((run) =>
    remarksOn(childParts(run, "check"), "enable", "a check that is off follows postFail", (enable, { fields }) => {
      const behaviour =
        behaviourIn(fields.postFail) ?? behaviourIn(run.fields.postFail) ?? behaviourIn(defaults.postFail);
      return !enable && (behaviour ?? "next") !== "next";
    }),
  );
  const checks = allParts(file, "check");
  const missesItsKind = (value: unknown, kind: unknown): boolean => {
    const target = /^goto:[^.]*\.(.+)/.exec(behaviourIn(value) ?? "")?.[1] ?? "";
    const kinds = kind ? [kind] : checks.map(({ fields }) => fields.kind);
    return checks.some(
      (check) =>
        normalName(nameOf(check) ?? "") === normalName(target) && kinds.some((one) => one !== check.fields.kind),
    );
  };
  const gotos = ["postTrigger", "postFail"].flatMap((key) =>
    remarksOn(
      [...runs, ...checks, ...under([file], "postCheckBehaviorDefaults")],
      key,
      "a goto finds only checks of the item's kind",
      (value, { fields }) => missesItsKind(value, fields.kind),
    ),
  );
  const merged = "filterCriteriaDefaults are merged into a filter, and the file's also hold for whole runs";
  const named = { authorIs: definitions(file, "authorIs"), itemIs: definitions(file, "itemIs") };
  const keysOf = (parts: Part[]): string[] =>
    parts.flatMap((part) => {
      const { fields } = named[part.role as "itemIs"].get(normalName(part.reference ?? "")) ?? part;
      return Object.keys(fieldsOf(fields.criteria ?? fields));
    });
  const merges = mergesIn(file).filter(({ path, own, inherited, filters, replaces, ofFile }) => {
    const onRun = !path.includes("checks") && path[0] === "runs";
    if (replaces) return ofFile && !onRun;
    if (keysOf(own).some((key) => keysOf(inherited).includes(key))) return true;
    const anyOr = filters.some((filter) => fieldsOf(filter).excludeCondition === "OR");
    return !inherited.every(isExcluded) || (own.every(isExcluded) ? anyOr : !ofFile);
  });
  return [
    ...switchedOff,
    ...gotos,
    ...merges.map(({ path }) => ({ path, message: merged })),
    ...remarksOn("filterCriteriaDefaults" in file.fields ? runs : [], "filterCriteriaDefaults", merged),
    ...remarksOn(
      "polling" in file.fields ? [] : itemCriteria,
      "source",
      "without polling, posts come by newSub too",
      anyText((text) => /newsub/i.test(text)),
    ),
    ...filteredRules(file),
    ...remarksOn(
      allParts(file, "action"),
      "css",
      "css is a template",
      anyText((text) => /\{\{|^(?:wiki|url):/.test(text)),
    ),
    ...afterOtherChecks(file),
  ];
}

/** A skipped rule differed from a failed one only where others, joined by AND, could hold without it. */
function filteredRules(file: Part): Remark[] {
  const known = definitions(file, "rule");
  const [visited, decisive] = [new Set<Part>(), new Set<Part>()];
  const visit = (owner: Part, inAnd: boolean): void => {
    if ((inAnd ? decisive : visited).has(owner)) return;
    (inAnd ? decisive : visited).add(owner);
    const members = membersOf(owner, "rule", known);
    for (const member of members) visit(member, inAnd || (members.length > 1 && owner.fields.condition !== "OR"));
  };
  for (const check of allParts(file, "check")) visit(check, false);
  return ["authorIs", "itemIs"].flatMap((key) =>
    remarksOn([...decisive], key, "a rule whose filter does not pass fails, and is no longer skipped"),
  );
}
