import { z } from "zod";

// The small values of a rules file. Each message completes "Expected …".

/** Text that `read` makes sense of. A number stands for its digits, since YAML leaves `5` unquoted. */
export function readAs<T>(expected: string, read: (text: string) => T | undefined): z.ZodType<T> {
  return z
    .union([z.string(), z.number()], { error: expected })
    .describe(expected)
    .transform((input, context) => {
      const value = read(String(input).trim());
      if (value === undefined) context.addIssue({ code: "custom", message: expected, input });
      return value as T;
    });
}

export const text: z.ZodType<string> = z.union([z.string(), z.number()], { error: "text" }).transform(String);

export const name: z.ZodType<string> = text.refine(
  (typed) => normalName(typed) !== "" && typed.length <= 100,
  "a name of up to 100 characters",
);

/** Names match without regard to case, spaces, dashes and underscores. */
export function normalName(typed: string): string {
  return typed.toLowerCase().replace(/[\s_-]/g, "");
}

/** What a template can call a rule. ContextMod keeps the underscores in a name, and shortens two kinds. */
export function templateNames(name: string | undefined, kind: string): string[] {
  const theirs = name?.replace(/\W/g, "") ?? kind.replace(/Activity$/, "");
  return [normalName(name ?? kind), theirs.toLowerCase()];
}

export const condition = z.enum(["AND", "OR"]);

/** A union whose failure always lists every form. Zod's own settles on one with only unknown keys, which is seldom the one meant. */
export function either<const Forms extends readonly z.ZodType[]>(forms: Forms): z.ZodUnion<Forms> {
  const final = ({ issues }: z.core.ParsePayload): void => {
    for (const issue of issues) Object.assign(issue, { continue: false });
  };
  return z.union(forms.map((form) => form.check(final))) as unknown as z.ZodUnion<Forms>;
}

export function oneOrMore<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return either([item.transform((one) => [one]), z.array(item)]);
}

/** A key that ContextMod has, and that would change a decision if it were ignored. */
export function unsupported(why: string): z.ZodOptional<z.ZodNever> {
  return z.never({ error: wholeMessage(why) }).optional();
}

/** Marks a message that stands by itself, rather than after "Expected". */
export const WHOLE_MESSAGE = "!";

export function wholeMessage(message: string): string {
  return WHOLE_MESSAGE + message;
}
