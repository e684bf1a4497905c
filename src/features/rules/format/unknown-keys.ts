import type { UnknownKey } from "./coercion.ts";
import { allParts, childParts, type Part, type Path, type Remark } from "./outline.ts";
import { definitions, partsByCheck } from "./references.ts";
import { misspelledKey, noSuchKey } from "./shape-problems.ts";
import { normalName } from "./values.ts";

// ContextMod passes over a key that it does not know. But one that was meant to narrow a check leaves it too wide.

const FILTER_STEPS: PropertyKey[] = ["authorIs", "itemIs", "filterCriteriaDefaults"];

export function describeUnknownKey({ path, known }: UnknownKey): Remark {
  return { path, message: noSuchKey(String(path.at(-1)), known) };
}

/** A warning for each key, and for each check that may only make cards, the first key that is the cause. */
export function unknownKeyEffects(
  file: Part,
  keys: readonly UnknownKey[],
): { warnings: Remark[]; cardsOnly: Map<Part, Path> } {
  const cardsOnly = new Map<Part, Path>();
  if (keys.length === 0) return { warnings: [], cardsOnly };
  const byPath = new Map([...allParts(file), file].map((part) => [part.path.join(), part]));
  const users = checksByPart(file);
  const warnings = keys.map((key): Remark => {
    const { path, message } = describeUnknownKey(key);
    const owner = path.map((_, end) => byPath.get(path.slice(0, end).join())).findLast(Boolean) ?? file;
    const checks = mayNarrow(key, owner) ? (users.get(owner) ?? []) : [];
    for (const check of checks) if (!cardsOnly.has(check)) cardsOnly.set(check, path);
    const who = checks.length === 1 ? "its check only makes" : `the ${checks.length} checks that it bears on only make`;
    // The effect goes first, since a long list of known keys is cut short in a reply.
    const effect = checks.length > 0 ? `Until this key is mended, ${who} cards.` : "This key is ignored.";
    return { path, message: `${effect} ${message}` };
  });
  return { warnings, cardsOnly };
}

function mayNarrow({ path, known, value }: UnknownKey, { role, path: ownerPath }: Part): boolean {
  const steps = path.slice(ownerPath.length);
  if (steps.some((step) => FILTER_STEPS.includes(step))) return true;
  if (role === "action") return false;
  if (role !== "file" && role !== "run" && role !== "check") return true;
  // The top of a file often holds YAML anchors under a key of the author's own.
  const misplaced = role !== "file" && typeof value === "object";
  return steps.length === 1 && (misplaced || Boolean(misspelledKey(String(steps[0]), known)));
}

function checksByPart(file: Part): Map<Part, Part[]> {
  const users = new Map<Part, Part[]>();
  const ownParts = partsByCheck(file);
  const shared = (owner: Part): Part[] => [owner, ...owner.parts.filter(({ role }) => role.endsWith("Is"))];
  const named = { authorIs: definitions(file, "authorIs"), itemIs: definitions(file, "itemIs") };
  for (const run of childParts(file, "run")) {
    const above = [file, run].flatMap(shared).flatMap((part) => {
      const definition = named[part.role as "itemIs"]?.get(normalName(part.reference ?? ""));
      return definition ?? part;
    });
    for (const check of childParts(run, "check"))
      for (const part of new Set([...above, ...(ownParts.get(check) ?? [])])) {
        const list = users.get(part) ?? [];
        users.set(part, list);
        list.push(check);
      }
  }
  return users;
}
