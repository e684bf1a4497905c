import { DIALOG_LIMITS, type Dialog } from "../../src/chat/card.ts";
import { fileOption, optional } from "../../src/chat/command.ts";
import { ruleVersions, textOfVersion } from "../../src/features/rules/versions.ts";
import { LARGEST_DOCUMENT_BYTES } from "../../src/input/document.ts";
import { InputError } from "../../src/input/input-error.ts";
import { decodeSaved } from "../../src/input/saved-text.ts";
import { type ButtonHandler, type Context, defineCommand } from "../../src/pipeline/feature.ts";
import { loadDraft, saveDraft } from "../../src/store/settings/drafts.ts";
import type { Subreddit } from "../../src/store/subreddits/watch-list.ts";
import { subredditOption } from "../options.ts";
import { pasteFields, readPaste } from "../paste.ts";
import { chooseEditable, refusal, type SaveResult, setRules } from "./save.ts";

export const rulesSet = defineCommand({
  name: "rules set",
  description: "Replace a subreddit's rules with ContextMod YAML or JSON5",
  options: {
    subreddit: optional(subredditOption),
    file: optional(fileOption("The rules. Leave it out to edit or paste them", LARGEST_DOCUMENT_BYTES)),
  },
  async dialog(typed, context) {
    const { db } = context.store;
    const subreddit = await chooseEditable(db, typed.subreddit);
    const [latest] = await ruleVersions(db, subreddit.key, 1);
    const text = (latest && (await textOfVersion(db, subreddit.key, latest.number))) ?? "";
    const fits = text.length < DIALOG_LIMITS[context.moderator.platform].characters;
    const intro = fits ? undefined : "The rules in force are too long to show here. What you paste replaces them.";
    return {
      id: `${rulesForm.name}:${subreddit.key}:${latest?.number ?? 0}`,
      ...form(subreddit, fits ? [text] : [], context),
      intro,
    };
  },
  async run({ subreddit, file }, context) {
    if (!file) throw new InputError("Attach a rules file.");
    return (await setRules(context, await chooseEditable(context.store.db, subreddit), decodeSaved(file.bytes))).card;
  },
});

/** Its argument is the subreddit, the version that was in force when it was opened and, after a refusal, the draft. */
export const rulesForm: ButtonHandler = {
  name: "rules-set",
  kind: "asks",
  async open(argument, context) {
    const { db } = context.store;
    const [key, , draftId = ""] = argument.split(":");
    return form(await chooseEditable(db, key), await loadDraft<string[]>(db, draftId), context);
  },
  async submit(argument, values, context) {
    const { db } = context.store;
    const [key, seen] = argument.split(":");
    const { parts, text, cutOff } = readPaste(values, context.moderator.platform);
    let outcome: SaveResult;
    try {
      const subreddit = await chooseEditable(db, key);
      if (cutOff) throw new InputError(cutOff);
      outcome = await setRules(context, subreddit, text, Number(seen));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome = { card: refusal([[error.message]]) };
    }
    if (outcome.accepted) return outcome.card;
    const id = `${rulesForm.name}:${key}:${outcome.newest ?? seen}:${await saveDraft(db, parts)}`;
    return { ...outcome.card, buttons: [{ id, label: "Reopen" }] };
  },
};

function form({ name }: Subreddit, parts: string[], { moderator }: Context): Omit<Dialog, "id"> {
  return { title: `Rules of r/${name}`, fields: pasteFields("Rules", parts, moderator.platform) };
}
