import type { UnknownKey } from "./coercion.ts";
import { allParts, childParts, type Part, type Path, type Remark } from "./outline.ts";
import { dependencies } from "./references.ts";
import { misspelledKey, noSuchKey } from "./shape-problems.ts";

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
  const causes = new Map<Part, Path | undefined>();
  const warnings = keys.map((key): Remark => {
    const { path, message } = describeUnknownKey(key);
    const owner = path.map((_, end) => byPath.get(path.slice(0, end).join())).findLast(Boolean) ?? file;
    const narrows = mayNarrow(key, owner);
    if (narrows && !causes.has(owner)) causes.set(owner, path);
    // The effect goes first, since a long list of known keys is cut short in a reply.
    const effect = narrows
      ? "Until this key is mended, any check that depends on it only makes cards."
      : "This key is ignored.";
    return { path, message: `${effect} ${message}` };
  });

  const next = dependencies(file);
  const causeIn = (part: Part): Path | undefined => {
    if (!causes.has(part)) causes.set(part, next(part).map(causeIn).find(Boolean));
    return causes.get(part);
  };
  const above = (owner: Part): Path | undefined =>
    causes.get(owner) ??
    owner.parts
      .filter(({ role }) => role.endsWith("Is"))
      .map(causeIn)
      .find(Boolean);
  const ofFile = above(file);
  for (const run of childParts(file, "run")) {
    const ofRun = above(run) ?? ofFile;
    for (const check of childParts(run, "check")) {
      const cause = causeIn(check) ?? ofRun;
      if (cause) cardsOnly.set(check, cause);
    }
  }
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
