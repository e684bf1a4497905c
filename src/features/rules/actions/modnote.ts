import { z } from "zod";
import type { ModNoteEntry } from "../../../reddit/people.ts";
import { NOTE_LABELS, NOTE_LENGTH } from "../../../reddit/reddit.ts";
import { modActionTest } from "../filters/notes.ts";
import { template } from "../format/template.ts";
import { either } from "../format/values.ts";
import { defineAction, planOf } from "./action.ts";
import { holdsContent } from "./usernote.ts";

export const modnote = defineAction(
  "modnote",
  {
    type: z.enum(NOTE_LABELS).optional(),
    content: template.optional(),
    referenceActivity: z.boolean().default(true),
    existingNoteCheck: either([z.boolean(), modActionTest]).default(true),
  },
  async ({ type, content, referenceActivity, existingNoteCheck }, facts, templater) => {
    const { item } = facts;
    // Reddit takes no note without text.
    const text = (await templater.line(content, NOTE_LENGTH)) || (await templater.line("{{check}}", NOTE_LENGTH));
    if (typeof existingNoteCheck === "function" && !(await existingNoteCheck(facts)).holds)
      return { unneeded: "existingNoteCheck did not pass" };
    const notes = existingNoteCheck === true ? (await facts.record()).filter((entry) => entry.type === "NOTE") : [];
    const isTwin = ({ note, label, itemId }: ModNoteEntry): boolean =>
      note === text && label === (type ?? null) && itemId === item.id;
    const isAlike = ({ note, label, itemId }: ModNoteEntry): boolean =>
      (!type || label === type) && holdsContent(note ?? "", content) && (!referenceActivity || itemId === item.id);
    if (notes.some(isTwin) || notes.slice(0, 1).some(isAlike)) return { unneeded: "the same note is there already" };
    return planOf({ type: "note", user: item.author, text, label: type, unlinked: !referenceActivity });
  },
);
