import { z } from "zod";
import { usernoteLink } from "../../../reddit/toolbox-usernotes.ts";
import { usernoteTest } from "../filters/notes.ts";
import { type Template, template } from "../format/template.ts";
import { either, text } from "../format/values.ts";
import { defineAction, planOf } from "./action.ts";

/** All of a subreddit's notes share one page of limited size. */
const LONGEST_NOTE = 1000;

export const usernote = defineAction(
  "usernote",
  {
    type: text,
    content: template.optional(),
    existingNoteCheck: either([z.boolean(), usernoteTest]).default(true),
    allowDuplicate: z.boolean().optional(),
  },
  async ({ type, content, allowDuplicate, existingNoteCheck }, facts, templater) => {
    if (typeof existingNoteCheck === "function" && !(await existingNoteCheck(facts)).holds)
      return { unneeded: "existingNoteCheck did not pass" };
    const { item } = facts;
    const text = await templater.line(content, LONGEST_NOTE);
    const once = typeof existingNoteCheck === "boolean" && !(allowDuplicate ?? !existingNoteCheck);
    const [latest] = once ? await facts.usernotes() : [];
    if (latest?.type?.toLowerCase() === type.toLowerCase() && holdsContent(latest.text, content))
      return { unneeded: "the author's latest note says the same" };
    return planOf({
      type: "usernote",
      user: item.author,
      noteType: type,
      text,
      link: usernoteLink(item),
      once,
      // Our copy of the page lacks the note for an item that came a moment earlier.
      unlessLatest: once && holdsContent(text, content),
    });
  },
);

/** ContextMod compares the template as it is written, so a note with a variable in it never counts as the same. */
export function holdsContent(note: string, content: Template = ""): boolean {
  return typeof content === "string" && note.toLowerCase().includes(content.replace(/\s+/g, " ").trim().toLowerCase());
}
