import { z } from "zod";
import { type Facts, unlessTimedOut } from "../facts.ts";
import { oneOrMore, text } from "./values.ts";

const LONGEST_PATTERN = 20_000;
export const IN_SLASHES = /^\/(.+)\/([a-z]*)$/s;

/** Plain text in lower case, or a regular expression. */
export type TextPattern = string | RegExp;

/** With or without slashes. The flags apply where it has none of its own. */
export function regex(flags: string): z.ZodType<RegExp> {
  return text.transform((typed, context) => compile(typed, flags, context));
}

/** Only slashes make it a regular expression. */
export function textOrRegex(flags: string, plain: (typed: string) => string): z.ZodType<TextPattern> {
  return text.transform((typed, context) =>
    IN_SLASHES.test(typed.trim()) ? compile(typed, flags, context) : plain(typed),
  );
}

const filled = (pattern: z.ZodType<TextPattern>): z.ZodType<TextPattern> =>
  pattern.refine((one) => one !== "", "some text");

export const textPatterns: z.ZodType<TextPattern[]> = oneOrMore(
  filled(textOrRegex("i", (typed) => typed.trim().toLowerCase())),
);

/** Of a user or a subreddit. `/r/gis` would pass for a regular expression with three flags. */
export function namePattern(prefixes: Record<string, string>): z.ZodType<TextPattern> {
  return filled(
    text.transform((typed, context) => {
      const [, prefix = "", name] = /^\/?(r|u|user)\/([\w-]+)\/?$/i.exec(typed.trim()) ?? [];
      if (name) return `${prefixes[prefix.toLowerCase()] ?? ""}${name}`.toLowerCase();
      return IN_SLASHES.test(typed.trim()) ? compile(typed, "i", context) : typed.trim().toLowerCase();
    }),
  );
}

function compile(typed: string, defaultFlags: string, context: z.RefinementCtx): RegExp {
  const [, source = typed, flags] = IN_SLASHES.exec(typed.trim()) ?? [];
  let cause = source === "" ? "it is empty" : `it is longer than ${LONGEST_PATTERN} characters`;
  try {
    if (source !== "" && source.length <= LONGEST_PATTERN) return new RegExp(source, flags || defaultFlags);
  } catch (error) {
    cause = (error as Error).message.replace(/^Invalid regular expression.*: /s, "");
  }
  context.addIssue({ code: "custom", message: `a regular expression (${cause})`, input: typed });
  return z.NEVER;
}

/** Plain text matches the whole, or anywhere as a part. */
export async function matchesAny(
  patterns: readonly TextPattern[],
  subject: string | null,
  plainAs: "whole" | "part",
  { regexes }: Facts,
): Promise<boolean> {
  if (subject === null) return false;
  const lower = subject.trim().toLowerCase();
  for (const pattern of patterns) {
    if (typeof pattern !== "string") {
      if (unlessTimedOut(await regexes.test(pattern, subject))) return true;
    } else if (plainAs === "whole" ? lower === pattern : lower.includes(pattern)) return true;
  }
  return false;
}
