import { type Block, type Card, says } from "../../src/chat/card.ts";
import { DocumentError, describeProblem } from "../../src/input/formats/tree.ts";
import type { ButtonHandler, Context } from "../../src/pipeline/feature.ts";
import type { Db } from "../../src/store/db/db.ts";
import type { Catalogue } from "../../src/store/settings/catalogue.ts";
import type { Difference } from "../../src/store/settings/change-plan.ts";
import { cancelDraft, discardDraft, loadDraft, saveDraft } from "../../src/store/settings/drafts.ts";
import { planImport } from "../../src/store/settings/file-reader.ts";
import { currentRevision, readHistory } from "../../src/store/settings/history.ts";
import { TEAM } from "../../src/store/settings/section.ts";
import { loadStoredSettings, saveDifferences, withSettingsLock } from "../../src/store/settings/stored-settings.ts";
import { watchedSubreddits } from "../../src/store/subreddits/watch-list.ts";
import { counting } from "../../src/text/counting.ts";
import { storable } from "../../src/text/storable.ts";
import { pageCard } from "../paging.ts";
import { withPingWarnings } from "./routes.ts";
import { changeInFull, entryLines, scopeLabel } from "./wording.ts";

const MOST_SHOWN = 8;

interface Preview {
  text: string;
  /** The differences hold for this revision only. */
  revision: number;
  differences: Difference[];
  unwatched: string[];
}

type ImportDraft = Preview | { problems: string[] };

/** Changes no setting. The card shows the differences, or everything that is wrong with the text. */
export async function previewImport(
  { store: { db }, catalogue }: Context,
  text: string,
): Promise<{ card: Card; refused: boolean }> {
  const draft = await draftOf(db, catalogue, text);
  const refused = "problems" in draft;
  if (!refused && draft.differences.length === 0) {
    return { card: says("The file matches the settings in force. There is nothing to import."), refused };
  }
  return { card: draftPage(await saveDraft(db, draft), draft, 0), refused };
}

const pageButton: ButtonHandler = {
  name: "config-import-page",
  kind: "replies",
  async click(argument, { store }) {
    const [id = "", page] = argument.split(":");
    return draftPage(id, await loadDraft<ImportDraft>(store.db, id), Number(page));
  },
};

const applyButton: ButtonHandler = {
  name: "config-import-apply",
  kind: "replies",
  async click(id, context) {
    const { store, log, moderator, catalogue } = context;
    let saved: Difference[] = [];
    const card = await withSettingsLock(store, async ({ db }): Promise<Card> => {
      const { revision, differences } = await loadDraft<Preview>(db, id);
      const meanwhile = await readHistory(db, { keys: catalogue.keys, since: revision }, MOST_SHOWN);
      if (meanwhile.length > 0) {
        return {
          title: "Nothing was imported",
          tone: "attention",
          body: [
            ["The settings have changed since this preview. The latest changes:"],
            ...meanwhile.flatMap(entryLines),
          ],
          buttons: [{ id: `${againButton.name}:${id}`, label: "Preview again" }],
        };
      }
      await saveDifferences(db, differences, { way: "import", by: moderator });
      saved = differences;
      await discardDraft(db, id);
      log.info({ changes: differences.length, by: moderator.name }, "Settings imported");
      return says(`Imported ${counting(differences.length, "change")}. See `, { code: "/config history" }, ".");
    });
    return withPingWarnings(context, card, saved);
  },
};

const againButton: ButtonHandler = {
  name: "config-import-again",
  kind: "replies",
  click: async (id, context) =>
    (await previewImport(context, (await loadDraft<Preview>(context.store.db, id)).text)).card,
};

const cancelButton: ButtonHandler = {
  name: "config-import-cancel",
  kind: "replies",
  click: (id, { store }) => cancelDraft(store, id).then(() => says("Cancelled. Nothing was imported.")),
};

export const previewButtons: readonly ButtonHandler[] = [pageButton, applyButton, againButton, cancelButton];

async function draftOf(db: Db, catalogue: Catalogue, text: string): Promise<ImportDraft> {
  const revision = await currentRevision(db);
  const stored = await loadStoredSettings(db);
  const known = new Set([TEAM, ...(await watchedSubreddits(db)).map(({ key }) => key)]);
  try {
    const { differences } = planImport(catalogue, text, stored);
    const unwatched = [...new Set(differences.map(({ scope }) => scope))].filter((scope) => !known.has(scope));
    return { text, revision, differences, unwatched };
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    return { problems: error.problems.map((problem) => storable(describeProblem(problem))) };
  }
}

function draftPage(id: string, draft: ImportDraft, page: number): Card {
  const pageId = `${pageButton.name}:${id}`;
  if ("problems" in draft) {
    const lines = draft.problems.map((problem) => [[problem]]);
    const title = `Nothing was imported: ${counting(lines.length, "problem")}`;
    return { ...pageCard(title, lines, page, pageId), tone: "attention" };
  }
  const { differences, unwatched } = draft;
  const groups = differences.map((difference, index): Block[] => {
    const opensScope = differences[index - 1]?.scope !== difference.scope;
    return [...(opensScope ? [[{ bold: `For ${scopeLabel(difference.scope)}` }]] : []), ...changeInFull(difference)];
  });
  if (unwatched.length > 0) {
    const names = unwatched.map(scopeLabel).join(", ");
    groups.unshift([[`⚠️ Not watched: ${names}. Check the spelling; their values wait for /config watch.`]]);
  }
  const card = pageCard(`This import would make ${counting(differences.length, "change")}`, groups, page, pageId);
  card.buttons.push(
    { id: `${applyButton.name}:${id}`, label: "Import", style: "positive" },
    { id: `${cancelButton.name}:${id}`, label: "Cancel" },
  );
  return card;
}
