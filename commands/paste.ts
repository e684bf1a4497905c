import { DIALOG_LIMITS, type DialogField } from "../src/chat/card.ts";
import type { PlatformName } from "../src/chat/platform.ts";

// A file pasted into a dialog, over as many fields as it takes.

/** More would only make the dialog long. */
const MOST_FIELDS = 8;

interface Paste {
  /** As typed, one for each field. */
  parts: string[];
  text: string;
  /** Why it cannot be trusted, if it cannot: a file that lost its end can still be valid. */
  cutOff?: string;
}

export function pasteFields(label: string, parts: readonly string[], platform: PlatformName): DialogField[] {
  const { characters } = DIALOG_LIMITS[platform];
  const hint = `Past ${characters} characters, go on in the next field, from the start of a line.`;
  return fieldNames(platform).map((name, index) => ({
    kind: "text",
    name,
    value: parts[index] ?? "",
    maxLength: characters,
    ...(index === 0 ? { label, hint } : { label: `Part ${index + 1}`, optional: true }),
    ...(index === 1 && { hint: "Start with a comment line, or the chat may drop the first line's indentation." }),
  }));
}

export function readPaste(values: Record<string, string>, platform: PlatformName): Paste {
  const parts = fieldNames(platform).map((name) => values[name] ?? "");
  const full = parts.findIndex((part) => part.length >= DIALOG_LIMITS[platform].characters);
  return {
    parts,
    text: parts
      .filter((part) => part !== "")
      .map((part) => part.replace(/\r?\n$/, ""))
      .join("\n"),
    cutOff:
      full < 0
        ? undefined
        : `Field ${full + 1} is full, so the paste may have been cut off. Move its last lines to the next field.`,
  };
}

function fieldNames(platform: PlatformName): string[] {
  return Array.from({ length: Math.min(DIALOG_LIMITS[platform].fields, MOST_FIELDS) }, (_, index) => `part${index}`);
}
