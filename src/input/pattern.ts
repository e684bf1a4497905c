import { createContext, Script } from "node:vm";
import { InputError } from "./input-error.ts";
import type { ValueType } from "./values.ts";

const TIME_LIMIT_MS = 250;
const LONGEST_PATTERN = 1000;

const test = new Script("pattern.test(text)");
const context = createContext();

/** A moderator's regular expression, matched without regard to case. The empty one is `none`. */
export const pattern: ValueType<string> = {
  expected: "a regular expression, or none",
  format: (source) => source || "none",
  parse(typed) {
    const source = typed.trim().replace(/^none$/i, "");
    if (source.length > LONGEST_PATTERN) throw new InputError(`A pattern may have ${LONGEST_PATTERN} characters.`);
    try {
      compile(source);
    } catch (error) {
      throw new InputError(`That regular expression is broken: ${(error as Error).message.replace(/.*: /s, "")}.`);
    }
    return source;
  },
};

/** Strangers write the text, so matching has a hard time limit. Undefined if that ran out. */
export function matches(source: string, text: string): boolean | undefined {
  Object.assign(context, { pattern: compile(source), text });
  try {
    return test.runInContext(context, { timeout: TIME_LIMIT_MS });
  } catch {
    return undefined;
  }
}

/** Takes the `/…/i` of JavaScript and the `(?i)` of Python too. */
function compile(source: string): RegExp {
  return new RegExp(source.replace(/^\/(.+)\/[gimsu]*$/s, "$1").replace(/^\(\?i\)/, ""), "i");
}
