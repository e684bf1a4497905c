import { type Button, DIALOG_LIMITS, type DialogField } from "../../../chat/card.ts";
import { InputError } from "../../../input/input-error.ts";
import { FLAIR_LENGTH } from "../../../reddit/flair.ts";
import { storedPostFlairs } from "../../../store/subreddits/post-flairs.ts";
import { describeOutcomes } from "../../actions/await-action.ts";
import { changeCases } from "../../cases/case-log.ts";
import { caseBehindButton } from "../../cases/clicks.ts";
import { requestSteps } from "../../cases/steps.ts";
import type { ButtonHandler, Context } from "../../feature.ts";

const TYPED = "typed";
const NONE = "none";
const OWN_CHOICES = [
  { value: TYPED, label: "Only my own text" },
  { value: NONE, label: "No flair" },
];

function templatesPerDialog({ moderator }: Context): number {
  return DIALOG_LIMITS[moderator.platform].choices - OWN_CHOICES.length;
}

/** More flairs than one list holds get a button for each part. */
export async function flairButtons(context: Context, caseId: string, subreddit: string): Promise<Button[]> {
  const { length } = await storedPostFlairs(context.store.db, subreddit);
  const size = templatesPerDialog(context);
  return Array.from({ length: Math.max(1, Math.ceil(length / size)) }, (_, part) => ({
    id: `${flairButton.name}:${caseId}:${part}`,
    label: length > size ? `Flair (${part * size + 1}–${Math.min(length, (part + 1) * size)})` : "Flair",
  }));
}

export const flairButton: ButtonHandler = {
  name: "flair",
  kind: "asks",
  async open(argument, context) {
    const [caseId = "", part] = argument.split(":");
    const { item } = await caseBehindButton(context.store.db, caseId);
    const size = templatesPerDialog(context);
    const all = await storedPostFlairs(context.store.db, item.subreddit);
    const templates = all.slice(Number(part) * size).slice(0, size);
    const choices = [...templates.map(({ id, text }) => ({ value: id, label: text || "(no text)" })), ...OWN_CHOICES];
    const present = templates.find(({ id }) => id === item.flairId)?.id ?? TYPED;
    const hint = templates.length > 0 ? "Takes the place of the chosen flair's own text." : undefined;
    const fields: DialogField[] = [
      { kind: "choice", name: "flair", label: "Flair", value: present, choices },
      {
        kind: "text",
        name: "text",
        label: "Text",
        value: "",
        maxLength: FLAIR_LENGTH,
        optional: true,
        short: true,
        hint,
      },
    ];
    return { title: "Flair the post", intro: item.flairText ? `Its flair now: ${item.flairText}` : undefined, fields };
  },
  async submit(argument, { flair: chosen = TYPED, text: typed = "" }, { store, moderator }) {
    const [caseId = ""] = argument.split(":");
    const { ids } = await changeCases(store, async (store) => {
      const inCase = await caseBehindButton(store.db, caseId);
      const { subreddit, deleted } = inCase.item;
      const template = (await storedPostFlairs(store.db, subreddit)).find(({ id }) => id === chosen);
      const text = typed.trim();
      if (deleted) throw new InputError("Its author has deleted it. Nothing was done.");
      if (chosen === TYPED && !text) throw new InputError("Choose a flair or type one. Nothing was done.");
      if (chosen === NONE && text) throw new InputError(`You typed “${text}”, but chose no flair. Nothing was done.`);
      if (!template && chosen !== TYPED && chosen !== NONE)
        throw new InputError("That flair no longer exists. Nothing was done.");
      const request = { type: "flair", templateId: template?.id, text: text || template?.text || undefined } as const;
      return requestSteps(store, [{ request }], { by: moderator, subreddit, inCase });
    });
    return { body: (await describeOutcomes(store.db, ids)).lines };
  },
};
