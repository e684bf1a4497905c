import { z } from "zod";
import { meets } from "../../../input/comparison.ts";
import type { Item } from "../../../reddit/reddit.ts";
import type { Facts } from "../facts.ts";
import { matchesAny, type TextPattern, textPatterns } from "../format/patterns.ts";
import { age, describeSpan } from "../format/spans.ts";
import { either } from "../format/values.ts";
import type { Property } from "./filter.ts";

// The kinds of property that authors, items and subreddits share.

type Read<Subject, Value> = (subject: Subject, facts: Facts) => Value | Promise<Value>;

/** A key of a criteria set: the values that it takes, and how a subject is tested against one. */
export function property<Subject, Wanted>(
  schema: z.ZodType<Wanted>,
  test: (wanted: Wanted, subject: Subject, facts: Facts) => ReturnType<Property<Subject>>,
): z.ZodType<Property<Subject>> {
  return schema.transform((wanted) => (subject: Subject, facts: Facts) => test(wanted, subject, facts));
}

export function flag<Subject>(read: Read<Subject, boolean>): z.ZodType<Property<Subject>> {
  return property(z.boolean(), async (wanted, subject, facts) => {
    const value = await read(subject, facts);
    return { holds: value === wanted, found: String(value) };
  });
}

export function ageSince(read: Read<Item, Date>): z.ZodType<Property<Item>> {
  return property(age, async (limit, item, facts) => {
    const ageMs = +facts.now - +(await read(item, facts));
    return { holds: meets(ageMs, limit), found: describeSpan(ageMs) };
  });
}

export function matching(
  patterns: z.ZodType<TextPattern | TextPattern[]>,
  plainAs: "whole" | "part",
  read: Read<Item, string | null>,
): z.ZodType<Property<Item>> {
  return property(patterns, async (wanted, item, facts) =>
    matched(await matchesAny([wanted].flat(), await read(item, facts), plainAs, facts)),
  );
}

/** True and false ask whether there is any. */
export function label<Subject>(
  read: (subject: Subject) => string | null,
  patterns = textPatterns,
): z.ZodType<Property<Subject>> {
  return property(either([z.boolean(), patterns]), async (wanted, subject, facts) => {
    const value = read(subject);
    if (!value) return { holds: wanted === false, found: "none" };
    if (typeof wanted === "boolean") return { holds: wanted, found: "has one" };
    return matched(await matchesAny(wanted, value.trim(), "part", facts));
  });
}

/** The `#` is optional, in a regular expression too. */
export function colour<Subject>(read: (subject: Subject) => string | null): z.ZodType<Property<Subject>> {
  const bare = (pattern: TextPattern): TextPattern =>
    typeof pattern === "string"
      ? pattern.replace("#", "")
      : new RegExp(pattern.source.replace(/^(\^?)#(?![?*+{])/, "$1"), pattern.flags);
  return label(
    (subject) => read(subject)?.replace("#", "") ?? null,
    textPatterns.transform((patterns) => patterns.map(bare)),
  );
}

function matched(holds: boolean): { holds: boolean; found: string } {
  return { holds, found: holds ? "matches" : "no match" };
}
