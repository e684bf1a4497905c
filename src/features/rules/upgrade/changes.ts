import { inActions } from "../actions/changed-meanings.ts";
import { parseLeniently } from "../format/coercion.ts";
import { rulesFile } from "../format/config.ts";
import { expandIncludes } from "../format/includes.ts";
import { outlineOf } from "../format/outline.ts";
import { Spots } from "../format/spots.ts";
import { inFilters } from "./in-filters.ts";
import { inFlow } from "./in-flow.ts";
import { inRules } from "./in-rules.ts";

/** For a file that 0.1.0 accepted: what is decided differently now, each with its lines. */
export function changedMeanings(text: string): Map<string, number[]> {
  const { value, locate } = expandIncludes(text);
  parseLeniently(rulesFile, value);
  const spots = new Spots(outlineOf(value));
  const changes = new Map<string, number[]>();
  const located = [inFlow, inFilters, inRules, inActions].flatMap((find) => find(spots)).map(locate);
  for (const { message, line } of located.sort((a, b) => a.line - b.line)) {
    const lines = changes.get(message) ?? [];
    changes.set(message, lines);
    if (lines.at(-1) !== line) lines.push(line);
  }
  return changes;
}
