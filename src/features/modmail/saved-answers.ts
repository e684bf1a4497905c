import { DIALOG_LIMITS } from "../../chat/card.ts";
import { echo, InputError } from "../../input/input-error.ts";
import { sameName } from "../../input/names.ts";
import type { ValueType } from "../../input/values.ts";
import { TEXT_LENGTH } from "../../reddit/reddit.ts";

export interface SavedAnswer {
  name: string;
  text: string;
}

/** One choice in the dialog's list is for none of them. */
const MOST_ANSWERS = DIALOG_LIMITS.discord.choices - 1;
const LONGEST_NAME = 50;
const SEPARATOR = /(?<=^|\s)---(?=\s|$)/;

export function parseAnswers(text: string): SavedAnswer[] {
  const answers = text
    .split(SEPARATOR)
    .map((part) => part.trim())
    .filter(Boolean)
    .map(parseAnswer);
  if (answers.length > MOST_ANSWERS)
    throw new InputError(`That is ${answers.length} answers, and the dialog's list takes ${MOST_ANSWERS}.`);
  const twice = answers.find(({ name }, index) => answers.slice(0, index).some((other) => sameName(other.name, name)));
  if (twice) throw new InputError(`Two answers are called ${echo(twice.name)}.`);
  return answers;
}

function parseAnswer(part: string): SavedAnswer {
  const [, name = "", text = ""] = /^([^:\n]+):(?!\/\/)(.+)$/s.exec(part)?.map((piece) => piece.trim()) ?? [];
  if (!name || name.length > LONGEST_NAME)
    throw new InputError(
      `${echo(part)} needs a name of up to ${LONGEST_NAME} characters, a colon and a text, as in "Thanks: We will look into it."`,
    );
  if (text.length > TEXT_LENGTH)
    throw new InputError(`${echo(name)} has ${text.length} characters, and Reddit takes ${TEXT_LENGTH}.`);
  return { name, text };
}

/** Stored as typed. A chat's command line has no line breaks, so `\n` stands for one. */
export const answerList: ValueType<string> = {
  expected: 'answers such as "Thanks: We will look into it. --- No: The removal stands.", or none',
  parse(typed) {
    const text = typed.replaceAll("\\n", "\n").trim();
    return /^none$/i.test(text) || parseAnswers(text).length === 0 ? "" : text;
  },
  format: (text) => text.replaceAll("\n", "\\n") || "none",
};
