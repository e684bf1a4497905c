import { type Block, type Card, type Line, says } from "../../src/chat/card.ts";
import { loadRules, type Rules, unmetNeeds } from "../../src/features/rules/format/load.ts";
import { harshActionsOf, previewRules } from "../../src/features/rules/preview.ts";
import { previewLines } from "../../src/features/rules/preview-wording.ts";
import { PageReader } from "../../src/features/rules/read-rules.ts";
import { rulesSettings } from "../../src/features/rules/settings.ts";
import { addVersion, type RuleVersion, ruleVersions } from "../../src/features/rules/versions.ts";
import { describeRules } from "../../src/features/rules/wording.ts";
import { DocumentError } from "../../src/input/formats/tree.ts";
import { InputError } from "../../src/input/input-error.ts";
import { nameOf } from "../../src/pipeline/cases/wording.ts";
import type { ButtonHandler, Context } from "../../src/pipeline/feature.ts";
import type { Db } from "../../src/store/db/db.ts";
import { cancelDraft, discardDraft, loadDraft, saveDraft } from "../../src/store/settings/drafts.ts";
import { loadSettings, withSettingsLock } from "../../src/store/settings/stored-settings.ts";
import { chooseSubreddit, type Subreddit } from "../../src/store/subreddits/watch-list.ts";
import { counting } from "../../src/text/counting.ts";
import { adviceLines, inactiveLines, problemLines, withAllProblems } from "./wording.ts";

export interface SaveResult {
  card: Card;
  /** The text is saved, or waits for its click. */
  accepted?: true;
  /** The version that someone else saved meanwhile. Saving again replaces it. */
  newest?: number;
}

interface RulesDraft {
  subreddit: string;
  text: string;
  pages: Rules["pages"];
  /** The number of the version that was in force at the preview, or 0 for none. */
  basedOn: number;
}

export async function chooseEditable(db: Db, typed: string | undefined): Promise<Subreddit> {
  const subreddit = await chooseSubreddit(db, typed);
  const { wikiPage } = rulesSettings.valuesIn(await loadSettings(db, subreddit.key));
  if (!wikiPage) return subreddit;
  throw new InputError(
    `The rules of r/${subreddit.name} come from its wiki page ${wikiPage}. Edit that page on old.reddit.com, or first /config set rules.wikiPage none.`,
  );
}

/** Tries the text on the last day, and saves it, unless it can remove or ban: then it asks first. */
export async function setRules(
  context: Context,
  subreddit: Subreddit,
  text: string,
  seen?: number,
): Promise<SaveResult> {
  const { store, reddit, moderator } = context;
  const { db } = store;
  const { key, name } = subreddit;
  const loaded = await loadOrRefuse(() => new PageReader(context, subreddit, "interactive").load(text));
  if ("card" in loaded) return loaded;
  const rules = { ...loaded, warnings: [...unmetNeeds(loaded, reddit.lacks), ...loaded.warnings] };
  const [latest] = await ruleVersions(db, key, 1);
  if (latest && seen !== undefined && seen !== latest.number) return editedMeanwhile(latest);
  const preview = previewLines(await previewRules(db, await reddit.botName(), key, rules));

  const harsh = harshActionsOf(rules);
  if (harsh.length === 0) {
    const added = await addVersion(store, {
      subreddit: key,
      text,
      pages: rules.pages,
      actor: moderator,
      basedOn: seen,
    });
    if (typeof added !== "number") return editedMeanwhile(added);
    return { card: await savedCard(db, subreddit, added, rules, preview), accepted: true };
  }
  const id = await saveDraft(db, {
    subreddit: key,
    text,
    pages: rules.pages,
    basedOn: latest?.number ?? 0,
  } satisfies RulesDraft);
  const card: Card = {
    title: `These rules for r/${name} can ${harsh.join(" and ")}. Put them in force?`,
    tone: "attention",
    body: [
      [`The file has ${describeRules(rules)}. Nothing changes until you confirm.`],
      ...(await inactiveLines(db, key)),
      ...preview,
      ...adviceLines(rules),
    ],
    buttons: [
      { id: `${confirmButton.name}:${id}`, label: "Confirm", style: "danger" },
      { id: `${cancelButton.name}:${id}`, label: "Cancel" },
    ],
  };
  return { card: withAllProblems(card, [...rules.warnings, ...rules.notes]), accepted: true };
}

const confirmButton: ButtonHandler = {
  name: "rules-confirm",
  kind: "replies",
  click: (id, { store, moderator }) =>
    withSettingsLock(store, async (store): Promise<Card> => {
      const draft = await loadDraft<RulesDraft>(store.db, id);
      const subreddit = await chooseEditable(store.db, draft.subreddit);
      // Modroom may have been upgraded since the preview.
      const rules = await loadOrRefuse(() => loadRules(draft.text, { pages: draft.pages }));
      if ("card" in rules) return rules.card;
      const added = await addVersion(store, { ...draft, actor: moderator });
      if (typeof added !== "number") {
        const message = `${nameOf(added.actor)} set version ${added.number} after this preview. Look at it with /rules show. To replace it all the same, preview again and confirm.`;
        return { ...refusal([[message]]), buttons: [{ id: `${againButton.name}:${id}`, label: "Preview again" }] };
      }
      await discardDraft(store.db, id);
      return savedCard(store.db, subreddit, added, rules);
    }),
};

const againButton: ButtonHandler = {
  name: "rules-preview",
  kind: "replies",
  async click(id, context) {
    const { subreddit, text } = await loadDraft<RulesDraft>(context.store.db, id);
    return (await setRules(context, await chooseEditable(context.store.db, subreddit), text)).card;
  },
};

const cancelButton: ButtonHandler = {
  name: "rules-cancel",
  kind: "replies",
  click: (id, { store }) => cancelDraft(store, id).then(() => says("Cancelled. The rules stay as they were.")),
};

export const rulesSaveButtons: readonly ButtonHandler[] = [confirmButton, againButton, cancelButton];

export function refusal(body: Block[]): Card {
  return { title: "Not saved. The rules stay as they were", tone: "attention", body };
}

async function loadOrRefuse(load: () => Rules | Promise<Rules>): Promise<Rules | SaveResult> {
  try {
    return await load();
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    const { problems } = error;
    const card = refusal([[`${counting(problems.length, "problem")}:`], ...problemLines(problems)]);
    return { card: withAllProblems(card, problems) };
  }
}

function editedMeanwhile({ actor, number }: RuleVersion): SaveResult {
  const message = `${nameOf(actor)} set version ${number} while you were editing. Look at it with /rules show. To replace it all the same, Reopen and save again.`;
  return { card: refusal([[message]]), newest: number };
}

async function savedCard(db: Db, home: Subreddit, number: number, rules: Rules, preview: Line[] = []): Promise<Card> {
  const body = [
    [`It has ${describeRules(rules)}. Try it with /rules test.`],
    ...(await inactiveLines(db, home.key)),
    ...preview,
    ...adviceLines(rules),
  ];
  const card = { title: `Version ${number} of the rules of r/${home.name} is saved`, body };
  return withAllProblems(card, [...rules.warnings, ...rules.notes]);
}
