import { z } from "zod";
import { type FormField, fillIn, type ShownDialog } from "../chat-driver.ts";
import { drawMarkdown } from "./markdown.ts";
import { areDistinct, customId } from "./message-schema.ts";

const STRING_SELECT = 3;
const TEXT_INPUT = 4;
const TEXT_DISPLAY = 10;
const LABEL = 18;

const textInput = z
  .object({
    type: z.literal(TEXT_INPUT),
    custom_id: customId,
    style: z.literal([1, 2]),
    label: z.null("An input inside a Label takes no label of its own").optional(),
    value: z.string().min(1).max(4000).optional(),
    placeholder: z.string().max(100).optional(),
    min_length: z.int().min(0).max(4000).default(0),
    max_length: z.int().min(1).max(4000).default(4000),
    required: z.boolean().default(true),
  })
  .refine(
    ({ value, min_length, max_length }) => !value || (value.length >= min_length && value.length <= max_length),
    "The value does not fit the input's own limits",
  );

const selectOption = z.object({
  label: z.string().min(1).max(100),
  value: z.string().min(1).max(100),
  description: z.string().max(100).optional(),
  default: z.boolean().optional(),
});

const stringSelect = z
  .object({
    type: z.literal(STRING_SELECT),
    custom_id: customId,
    placeholder: z.string().max(150).optional(),
    options: z.array(selectOption).min(1).max(25),
    min_values: z.int().min(0).max(25).default(1),
    max_values: z.int().min(1).max(25).default(1),
    required: z.boolean().default(true),
  })
  .refine(({ options }) => areDistinct(options.map(({ value }) => value)), "Option values must be unique")
  .refine(({ options, max_values }) => options.filter((one) => one.default).length <= max_values, "Too many defaults")
  .refine(({ required, min_values }) => !required || min_values > 0, "A required select needs min_values of 1");

const label = z.object({
  type: z.literal(LABEL),
  label: z.string().min(1).max(45),
  description: z.string().max(100).optional(),
  component: z.discriminatedUnion("type", [textInput, stringSelect]),
});
type Label = z.infer<typeof label>;

const textDisplay = z.object({ type: z.literal(TEXT_DISPLAY), content: z.string().min(1).max(4000) });

export const modalForm = z.object({
  custom_id: customId,
  title: z.string().min(1).max(45),
  components: z
    .array(z.discriminatedUnion("type", [label, textDisplay], "Inputs belong in Label components"))
    .min(1)
    .max(5)
    .refine(
      (all) => areDistinct(all.flatMap((one) => (one.type === LABEL ? [one.component.custom_id] : []))),
      "A custom_id cannot be repeated",
    ),
});
export type Modal = z.infer<typeof modalForm>;

function fieldOf({ label, component }: Label): FormField {
  const { required } = component;
  if (component.type === TEXT_INPUT) {
    const { value = "", min_length, max_length } = component;
    return { label, value, required, minLength: min_length, maxLength: max_length };
  }
  const value = component.options.find((option) => option.default)?.label ?? "";
  return { label, value, required, options: component.options.map((option) => option.label) };
}

function fieldsOf({ components }: Modal): (FormField & { source: Label })[] {
  return components.filter((one) => one.type === LABEL).map((source) => ({ ...fieldOf(source), source }));
}

export function viewModal(modal: Modal): Omit<ShownDialog, "submit"> {
  const texts = modal.components.map((one) => (one.type === LABEL ? one.description : drawMarkdown(one.content, [])));
  return {
    title: modal.title,
    text: texts.filter(Boolean).join("\n"),
    fields: fieldsOf(modal).map(({ label, value, options, source: { description: hint } }) => ({
      label,
      value,
      ...(options && { options }),
      ...(hint && { hint }),
    })),
  };
}

export function submissionData(modal: Modal, values: Record<string, string>): object {
  const filled = fillIn(fieldsOf(modal), values);
  const components = modal.components.map((one, index) => {
    const id = index * 2 + 1;
    if (one.type !== LABEL) return { type: one.type, id };
    const { component } = one;
    const value = filled.find(({ source }) => source === one)?.value ?? "";
    const answer =
      component.type === TEXT_INPUT
        ? { value }
        : { values: [component.options.find((option) => option.label === value)?.value ?? []].flat() };
    const { type, custom_id } = component;
    return { type: LABEL, id, component: { type, id: id + 1, custom_id, ...answer } };
  });
  return { custom_id: modal.custom_id, components };
}
