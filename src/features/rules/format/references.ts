import { isDeepStrictEqual } from "node:util";
import { echo } from "../../../input/input-error.ts";
import { nearest } from "../../../input/nearest.ts";
import { allParts, childParts, nameOf, type Part, type Remark } from "./outline.ts";
import { normalName } from "./values.ts";

const NAMEABLE = { rule: "rule", action: "action", authorIs: "author criteria", itemIs: "item criteria" };
export type Nameable = keyof typeof NAMEABLE;

/** Longer chains of rule sets that name each other are no way to write rules, and would exhaust the stack. */
const LONGEST_CHAIN = 32;
const MOST_SUGGESTIONS = 50;

/** By normal name. Where there are two, the first. */
export function definitions(file: Part, role: Nameable): Map<string, Part> {
  const named = allParts(file, role).flatMap((part): [string, Part][] =>
    nameOf(part) ? [[normalName(nameOf(part) ?? ""), part]] : [],
  );
  return new Map(named.reverse());
}

/** The rules or actions of a check or a rule set, each in place of its name. */
export function membersOf(owner: Part, role: Nameable, known: ReadonlyMap<string, Part>): Part[] {
  return childParts(owner, role).map((part) => known.get(normalName(part.reference ?? "")) ?? part);
}

/** Gives what a part depends on directly: its own parts, or the one that it names. */
export function dependencies(file: Part): (part: Part) => Part[] {
  const known = Object.fromEntries(
    (Object.keys(NAMEABLE) as Nameable[]).map((role) => [role, definitions(file, role)]),
  );
  return ({ parts, role, reference }) => {
    const named = reference !== undefined && known[role]?.get(normalName(reference));
    return named ? [named] : parts;
  };
}

/** These parts, and all that they depend on. */
export function reachedFrom(starts: readonly Part[], next: (part: Part) => Part[]): Set<Part> {
  const reached = new Set(starts);
  for (const part of reached) for (const inner of next(part)) reached.add(inner);
  return reached;
}

/** `missing` marks a name that nothing has, which a page that was not read may yet supply. */
export function referenceProblems(file: Part): (Remark & { missing?: string })[] {
  return [...(Object.keys(NAMEABLE) as Nameable[]).flatMap((role) => nameProblems(file, role)), ...cycleProblems(file)];
}

function nameProblems(file: Part, role: Nameable): (Remark & { missing?: string })[] {
  const known = definitions(file, role);
  const parts = allParts(file, role);
  const referenced = new Set(parts.map(({ reference = "" }) => normalName(reference)));
  const names = [...known.values()].flatMap((one) => nameOf(one) ?? []);
  let suggestions = 0;
  return parts.flatMap((part): (Remark & { missing?: string })[] => {
    const { reference, path } = part;
    if (reference !== undefined && !known.has(normalName(reference))) {
      const near = suggestions++ < MOST_SUGGESTIONS && nearest(reference, names);
      const hint = near ? ` The nearest is ${echo(near)}.` : "";
      return [
        { path, message: `No ${NAMEABLE[role]} in this file is named ${echo(reference)}.${hint}`, missing: reference },
      ];
    }
    const name = nameOf(part);
    const first = name && known.get(normalName(name));
    // A rule's name also keys its result, so it must be unique even if nothing refers to it.
    if (!first || (role !== "rule" && !referenced.has(normalName(name)))) return [];
    if (isDeepStrictEqual({ ...first.fields, name }, { ...part.fields, name })) return [];
    return [{ path: [...path, "name"], message: `A different ${NAMEABLE[role]} is already named ${echo(name)}.` }];
  });
}

function cycleProblems(file: Part): Remark[] {
  const known = definitions(file, "rule");
  const heights = new Map<Part, number>();
  const problems: Remark[] = [];
  const heightOf = (set: Part, trail: Part[]): number => {
    let height = heights.get(set);
    if (height !== undefined) return height;
    height = 0;
    for (const member of childParts(set, "rule")) {
      const target = member.reference === undefined ? member : known.get(normalName(member.reference));
      if (!target) continue;
      const circle = [...trail, set].indexOf(target);
      if (circle >= 0) {
        const names = [...trail, set, target].slice(circle).flatMap((part) => nameOf(part) ?? []);
        problems.push({
          path: member.path,
          message: `These rule sets include each other in a circle: ${names.join(" → ")}.`,
        });
        continue;
      }
      const below = trail.length > LONGEST_CHAIN ? 0 : heightOf(target, [...trail, set]);
      height = Math.max(height, below + 1);
    }
    heights.set(set, height);
    return height;
  };
  const [tooDeep] = allParts(file, "rule").filter((rule) => heightOf(rule, []) > LONGEST_CHAIN);
  const message = `Rule sets include each other more than ${LONGEST_CHAIN} deep.`;
  return tooDeep ? [...problems, { path: tooDeep.path, message }] : problems;
}
