import { allParts, type Part } from "./outline.ts";
import { template } from "./template.ts";

/** 0.1.0 took any text for a flair's `css`, which is now a template. What cannot be one loses the signs of one, in place. */
export function mendOldClasses(file: Part): void {
  for (const { fields } of allParts(file, "action"))
    if (typeof fields.css === "string" && !template.safeParse(fields.css).success)
      fields.css = fields.css.replace(/[{}:]/g, "").slice(0, 1000);
}
