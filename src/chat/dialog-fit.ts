import { echo, InputError } from "../input/input-error.ts";
import { shorten } from "../text/shorten.ts";
import { DIALOG_LIMITS, type Dialog, type DialogField } from "./card.ts";
import { oneLine } from "./fit.ts";
import { PLATFORM_LABELS, type PlatformName } from "./platform.ts";

type TextField = Extract<DialogField, { kind: "text" }>;

/** A dialog that left something out would save the loss when it is submitted, so it is refused instead. */
export function requireFit(dialog: Dialog, platform: PlatformName): Dialog {
  const limits = DIALOG_LIMITS[platform];
  const check = (subject: string, count: number, unit: keyof typeof limits): void => {
    if (count <= limits[unit]) return;
    throw new InputError(
      `${subject} has ${count} ${unit}, and a dialog in ${PLATFORM_LABELS[platform]} takes ${limits[unit]}. Nothing was changed.`,
    );
  };
  check("This", dialog.fields.length, "fields");
  for (const field of dialog.fields) {
    if (field.kind === "text") check(echo(field.label), field.value.length, "characters");
    else check(echo(field.label), field.choices.length, "choices");
  }
  return dialog;
}

/** A field grows to hold the value that it starts with. */
export function inputShape(field: TextField, platform: PlatformName): { maxLength: number; multiline: boolean } {
  return {
    maxLength: Math.min(Math.max(field.maxLength, field.value.length), DIALOG_LIMITS[platform].characters),
    multiline: !field.short || /[\r\n]/.test(field.value),
  };
}

/** One line that is never empty, which neither platform would take. */
export function caption(text: string, limit: number): string {
  return shorten(oneLine(text).trim(), limit) || "…";
}
