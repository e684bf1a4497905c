import { z } from "zod";
import { lenientArray, nonEmptyText, orNull, text, time } from "../fields.ts";
import { type ModNoteEntry, noteOf } from "../people.ts";
import type { Note } from "../reddit.ts";

const entryShape: z.ZodType<ModNoteEntry> = z
  .object({
    type: text,
    operator: nonEmptyText,
    created_at: time,
    user_note_data: orNull(z.object({ note: nonEmptyText, label: nonEmptyText, reddit_id: nonEmptyText })),
    mod_action_data: orNull(
      z.object({ action: nonEmptyText, details: nonEmptyText, description: nonEmptyText, reddit_id: nonEmptyText }),
    ),
  })
  .transform(({ type, operator, created_at, user_note_data: written, mod_action_data: done }) => ({
    type,
    createdAt: created_at,
    moderator: operator,
    // An action on the user, such as a ban, may name the account here.
    itemId: [written?.reddit_id, done?.reddit_id].find((id) => /^t[13]_/.test(id ?? "")) ?? null,
    note: written?.note ?? null,
    label: written?.label ?? null,
    action: done?.action ?? null,
    details: done?.details ?? null,
    description: done?.description ?? null,
  }));

export const recordShape: z.ZodType<ModNoteEntry[]> = z
  .object({ mod_notes: lenientArray(entryShape) })
  .transform(({ mod_notes }) => mod_notes);

export const notesShape: z.ZodType<Note[]> = recordShape.transform((all) => all.flatMap((one) => noteOf(one) ?? []));

/** Entries are matched to users by position, so an answer of another length is of no use. */
export function latestNotesShape(asked: number): z.ZodType<(Note | undefined)[]> {
  return z
    .object({ mod_notes: z.array(orNull(entryShape)).length(asked) })
    .transform(({ mod_notes }) => mod_notes.map((entry) => (entry ? noteOf(entry) : undefined)));
}

export const createdNoteShape: z.ZodType<unknown> = z.object({ created: z.object({ id: z.string() }) });
