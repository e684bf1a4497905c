import type { z } from "zod";
import { FLAIR_LENGTH, type FlairChoice } from "../../../reddit/flair.ts";
import { template } from "../format/template.ts";
import { text } from "../format/values.ts";
import type { Templater } from "../templater.ts";
import { defineAction, planOf } from "./action.ts";

/** Reddit takes ten classes of 100 characters. */
const LONGEST_CSS = 1009;

export const flairKeys = { text: template.optional(), css: template.optional(), flair_template_id: text.optional() };

/** A template brings its own text and class. */
export async function chooseFlair(
  options: z.output<z.ZodObject<typeof flairKeys>>,
  templater: Templater,
): Promise<FlairChoice> {
  if (options.flair_template_id) return { templateId: options.flair_template_id };
  return {
    text: (await templater.line(options.text, FLAIR_LENGTH)) || undefined,
    css: (await templater.line(options.css, LONGEST_CSS)) || undefined,
  };
}

export const flair = defineAction("flair", flairKeys, async (options, { item }, templater) =>
  item.kind === "post"
    ? planOf({ type: "flair", ...(await chooseFlair(options, templater)) })
    : { unneeded: "a comment has no flair" },
);
