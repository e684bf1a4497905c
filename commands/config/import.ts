import { type Card, DIALOG_LIMITS, type Dialog } from "../../src/chat/card.ts";
import { type ButtonHandler, defineCommand, fileOption, optional } from "../../src/chat/command.ts";
import type { PlatformName } from "../../src/chat/platform.ts";
import { LARGEST_DOCUMENT_BYTES } from "../../src/input/document.ts";
import { InputError } from "../../src/input/input-error.ts";
import { decodeSaved } from "../../src/input/saved-text.ts";
import { loadDraft, saveDraft } from "../../src/settings/drafts.ts";
import { previewImport } from "./import-preview.ts";

/** More would only make the dialog long. */
const MOST_FIELDS = 8;

interface PasteDraft {
  parts: string[];
}

export const configImport = defineCommand({
  name: "config import",
  description: "Load settings from YAML. Shows the differences before anything changes",
  options: { file: optional(fileOption("A file from /config export. Leave it out to paste", LARGEST_DOCUMENT_BYTES)) },
  dialog: async (_, { moderator }) => ({ id: `${pasteButton.name}:`, ...pasteForm([], moderator.platform) }),
  async run({ file }, { store }) {
    if (!file) throw new InputError("Attach a settings file.");
    return (await previewImport(store.db, decodeSaved(file.bytes))).card;
  },
});

/** Its argument is the draft of a refused paste, or empty. */
export const pasteButton: ButtonHandler = {
  name: "config-paste",
  kind: "asks",
  open: async (id, { store, moderator }) =>
    pasteForm((await loadDraft<PasteDraft>(store.db, id)).parts, moderator.platform),
  async submit(_, values, { store: { db }, moderator }) {
    const parts = fieldNames(moderator.platform).map((name) => values[name] ?? "");
    const full = parts.findIndex((part) => part.length >= DIALOG_LIMITS[moderator.platform].characters);
    const { card, refused } = full < 0 ? await previewImport(db, joined(parts)) : { card: cutOff(full), refused: true };
    if (!refused) return card;
    const draft: PasteDraft = { parts };
    const reopen = { id: `${pasteButton.name}:${await saveDraft(db, draft)}`, label: "Reopen" };
    return { ...card, buttons: [reopen, ...(card.buttons ?? [])] };
  },
};

function fieldNames(platform: PlatformName): string[] {
  return Array.from({ length: Math.min(DIALOG_LIMITS[platform].fields, MOST_FIELDS) }, (_, index) => `part${index}`);
}

function pasteForm(parts: string[], platform: PlatformName): Omit<Dialog, "id"> {
  const { characters } = DIALOG_LIMITS[platform];
  const hint = `Past ${characters} characters, go on in the next field, from the start of a line.`;
  return {
    title: "Import settings",
    submitLabel: "Preview",
    fields: fieldNames(platform).map((name, index) => ({
      kind: "text",
      name,
      value: parts[index] ?? "",
      maxLength: characters,
      ...(index === 0 ? { label: "YAML", hint } : { label: `Part ${index + 1}`, optional: true }),
    })),
  };
}

function joined(parts: string[]): string {
  return parts
    .filter((part) => part !== "")
    .map((part) => part.replace(/\r?\n$/, ""))
    .join("\n");
}

/** A file that lost its end can still be valid, and would then reset whatever stood there. */
function cutOff(index: number): Card {
  return {
    title: "Nothing was imported",
    body: [[`Field ${index + 1} is full, so the paste may have been cut off. Move its last lines to the next field.`]],
  };
}
