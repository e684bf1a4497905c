import type { Dialog } from "../../../chat/card.ts";
import { type NewNote, NOTE_LABELS, NOTE_LENGTH, type NoteLabel } from "../../../reddit/reddit.ts";
import { shorten } from "../../../text/shorten.ts";
import { addModNote } from "../../actions/mod-notes.ts";
import { authorOf, caseBehindButton } from "../../cases/clicks.ts";
import { labelName } from "../../cases/wording.ts";
import type { ButtonHandler } from "../../feature.ts";

const NO_LABEL = "none";

export const modnoteButton: ButtonHandler = {
  name: "modnote",
  kind: "asks",
  async open(caseId, { store }) {
    const { item, state } = await caseBehindButton(store.db, caseId);
    const text = state.findings.map(({ summary }) => summary).join("; ");
    return noteDialog(authorOf(item), text, state.findings.find(({ noteLabel }) => noteLabel)?.noteLabel);
  },
  async submit(caseId, values, { store, moderator }) {
    const { item } = await caseBehindButton(store.db, caseId);
    const note = { subreddit: item.subreddit, user: authorOf(item), ...noteIn(values), itemId: item.id };
    return addModNote(store, note, moderator);
  },
};

export function noteDialog(user: string, text = "", label?: NoteLabel): Omit<Dialog, "id"> {
  const choices = [
    { value: NO_LABEL, label: "No label" },
    ...NOTE_LABELS.map((value) => ({ value, label: labelName(value) })),
  ];
  return {
    title: `Note on u/${user}`,
    fields: [
      { kind: "text", name: "text", label: "Note", value: shorten(text, NOTE_LENGTH), maxLength: NOTE_LENGTH },
      { kind: "choice", name: "label", label: "Label", value: label ?? NO_LABEL, choices },
    ],
  };
}

/** What was typed into a `noteDialog`. */
export function noteIn({ text = "", label }: Record<string, string>): Pick<NewNote, "text" | "label"> {
  return { text, label: NOTE_LABELS.find((known) => known === label) };
}
