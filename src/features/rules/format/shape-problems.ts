import { distance } from "fastest-levenshtein";
import type { z } from "zod";
import { echo } from "../../../input/input-error.ts";
import { nearest } from "../../../input/nearest.ts";
import type { Path, Remark } from "./outline.ts";
import { WHOLE_MESSAGE } from "./values.ts";

// Turns the validator's issues into sentences. Where a value may take several forms, it guesses which one was meant.

type Issue = z.core.$ZodIssue;

const TYPES: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "keys and values",
};

export const PARSING: z.core.ParseContext<Issue> = { reportInput: true, error: expectation };

/** Completes "Expected …". For unknown keys, it carries the known ones. */
function expectation(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return TYPES[issue.expected] ?? issue.expected;
    case "invalid_value":
      return `${issue.values.length > 1 ? "one of " : ""}${issue.values.map(String).join(", ")}`;
    case "too_small":
      return issue.origin === "array" ? "at least one entry" : `at least ${issue.minimum}`;
    case "too_big":
      return `at most ${issue.maximum}`;
    case "unrecognized_keys":
      return Object.keys((issue.inst as z.ZodObject).shape).join(" ");
    default:
      return "";
  }
}

export function shapeProblems(issues: readonly Issue[], base: Path = []): Remark[] {
  return issues.flatMap((issue): Remark[] => {
    const path = [...base, ...issue.path];
    if (issue.message.startsWith(WHOLE_MESSAGE)) return [{ path, message: issue.message.slice(WHOLE_MESSAGE.length) }];
    if (issue.code === "unrecognized_keys") {
      return issue.keys.map((key) => ({ path: [...path, key], message: noSuchKey(key, issue.message.split(" ")) }));
    }
    const meant = issue.code === "invalid_union" && likeliestForm(issue.errors);
    if (meant) return shapeProblems(meant, path);
    const input =
      issue.code === "invalid_union" && issue.discriminator ? Object(issue.input)[issue.discriminator] : issue.input;
    if (input === undefined) return [{ path, message: `This is missing. Expected ${expected(issue)}.` }];
    return [{ path, message: `Expected ${expected(issue)}, but found ${described(input)}.` }];
  });
}

export function noSuchKey(key: string, known: string[]): string {
  const meant = misspelledKey(key, known);
  return `There is no key ${echo(key)} here. ${meant ? `The nearest is ${meant}.` : `Expected one of ${known.join(", ")}.`}`;
}

/** The known key that it may be a slip for. */
export function misspelledKey(key: string, known: string[]): string | undefined {
  const near = nearest(key, known) ?? "";
  return distance(key.slice(0, 100).toLowerCase(), near.toLowerCase()) <= Math.max(2, near.length / 3)
    ? near
    : undefined;
}

function expected(issue: Issue): string {
  if (issue.message || issue.code !== "invalid_union") return issue.message;
  return [...new Set(issue.errors.flat().flatMap((inner) => expected(inner).split(", or ")))].join(", or ");
}

function described(input: unknown): string {
  if (input === null) return "nothing";
  if (Array.isArray(input)) return input.length === 0 ? "an empty list" : "a list";
  return typeof input === "object" ? "keys and values" : typeof input === "string" ? echo(input) : String(input);
}

/** The form whose own keys fit best. Undefined if the value is not even of the type of any. */
export function likeliestForm(forms: Issue[][]): Issue[] | undefined {
  const best = forms.map((issues) => ({ issues, misfit: misfitOf(issues) })).sort((a, b) => a.misfit - b.misfit)[0];
  return best && Number.isFinite(best.misfit) ? best.issues : undefined;
}

function misfitOf(issues: Issue[]): number {
  const each = issues.map((issue): number => {
    if (issue.path.length > 1) return 0;
    if (issue.path.length === 1)
      return issue.code === "invalid_union" && issue.discriminator ? 1.5 : Number(issue.input === undefined);
    if (issue.code === "unrecognized_keys") return issue.keys.length;
    if (issue.code === "invalid_union") return Math.min(...issue.errors.map(misfitOf));
    if (issue.code === "invalid_value")
      return issue.values.some((value) => typeof value === typeof issue.input && value !== null)
        ? 0
        : Number.POSITIVE_INFINITY;
    return issue.code === "invalid_type" && issue.expected !== "int" ? Number.POSITIVE_INFINITY : 0;
  });
  return each.reduce((sum, misfit) => sum + misfit, 0);
}
