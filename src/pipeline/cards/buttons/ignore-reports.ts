import { describeOutcomes } from "../../actions/await-action.ts";
import { caseBehindButton, decide } from "../../cases/clicks.ts";
import type { ButtonHandler } from "../../feature.ts";
import { excerptOf, headingOf } from "../excerpt.ts";
import { surround } from "../surroundings.ts";
import { refusal } from "./decisions.ts";
import { showButton } from "./show.ts";

export const ASK_IGNORE = "ask-ignore";
const CONFIRM_IGNORE = "confirm-ignore";
const QUESTION = "Approve it and ignore its reports? New ones then bring no card, unless its author edits it.";

export const ignoreReportsButtons: ButtonHandler[] = [
  {
    name: ASK_IGNORE,
    kind: "replies",
    // It quotes the item, because an approval holds only for the text that the moderator saw.
    async click(caseId, { store: { db } }) {
      const surrounded = await surround(db, (await caseBehindButton(db, caseId)).item);
      const { item } = surrounded;
      const { blocks, withheld } = excerptOf(surrounded);
      return {
        ...headingOf(item),
        body: [[QUESTION], ...blocks],
        buttons: [
          { id: `${CONFIRM_IGNORE}:${caseId}:${item.revision}`, label: "Yes, approve and ignore", style: "positive" },
          ...(withheld ? [showButton(item.id)] : []),
        ],
      };
    },
  },
  {
    name: CONFIRM_IGNORE,
    kind: "replies",
    async click(argument, { store, moderator }) {
      const [caseId = "", revision] = argument.split(":");
      const click = { button: "approve", revision: Number(revision), ignoreReports: true } as const;
      const { ruling, actionIds } = await decide(store, caseId, click, moderator);
      return refusal(ruling) ?? { body: (await describeOutcomes(store.db, actionIds)).lines };
    },
  },
];
