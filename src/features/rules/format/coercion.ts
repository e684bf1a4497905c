import type { z } from "zod";
import { fieldsOf, type Path } from "./outline.ts";
import { likeliestForm, PARSING } from "./shape-problems.ts";

// `COMMENT` can only mean `comment`, and `"7"` only 7. Only what the validators refuse is coerced, so that a text
// which happens to read "7" or "true" stays a text.

type Issue = z.core.$ZodIssue;

/** A part's keys are looked at only once its kind is right, so mending one value can bring others to light. */
const MOST_ROUNDS = 8;

export interface UnknownKey {
  path: Path;
  value: unknown;
  /** The keys that could have stood there. */
  known: string[];
}

/** Validates a file. In place, it changes the coerced values and takes out the unknown keys. */
export function parseLeniently<T>(
  schema: z.ZodType<T>,
  file: unknown,
): z.ZodSafeParseResult<T> & { unknownKeys: UnknownKey[] } {
  const unknownKeys: UnknownKey[] = [];
  for (let round = 0; ; round++) {
    const result = schema.safeParse(file, PARSING);
    const done = result.success || round === MOST_ROUNDS;
    if (done || !coerceAll(file, result.error?.issues ?? [], [], unknownKeys))
      return Object.assign(result, { unknownKeys });
  }
}

/** Whether anything was changed. */
function coerceAll(file: unknown, issues: readonly Issue[], base: Path, unknownKeys: UnknownKey[]): boolean {
  const changes = issues.map((issue) => {
    const path = [...base, ...issue.path];
    const holder = Object(path.slice(0, -1).reduce((value, key) => Object(value)[key], file));
    const key = path.at(-1) ?? "";
    const typed: unknown = path.length > 0 ? holder[key] : file;
    if (issue.code === "unrecognized_keys") {
      const fields = fieldsOf(typed);
      const present = issue.keys.filter((one) => Object.hasOwn(fields, one));
      for (const one of present) {
        unknownKeys.push({ path: [...path, one], value: fields[one], known: issue.message.split(" ") });
        delete fields[one];
      }
      return present.length > 0;
    }
    if (issue.code === "invalid_union" && !issue.discriminator) {
      const inner = typeof typed === "string" ? issue.errors.flat() : likeliestForm(issue.errors);
      return coerceAll(file, inner ?? [], path, unknownKeys);
    }
    const meant = typeof typed === "string" ? meaningOf(typed.trim().toLowerCase(), issue) : undefined;
    if (meant !== undefined) holder[key] = meant;
    return meant !== undefined;
  });
  return changes.includes(true);
}

function meaningOf(typed: string, issue: Issue): unknown {
  const among = (choices: readonly unknown[] = []): unknown =>
    choices.find((one) => String(one).toLowerCase() === typed);
  if (issue.code === "invalid_value") return among(issue.values);
  if (issue.code === "invalid_union") return among((issue as { options?: unknown[] }).options);
  if (issue.code !== "invalid_type") return undefined;
  if (issue.expected === "boolean") return among([true, false]);
  return issue.expected === "number" && /^-?\d+(\.\d+)?$/.test(typed) ? Number(typed) : undefined;
}
