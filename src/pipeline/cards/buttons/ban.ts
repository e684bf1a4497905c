import type { Card, Dialog } from "../../../chat/card.ts";
import { InputError } from "../../../input/input-error.ts";
import { BAN_MESSAGE_LENGTH, BAN_REASON_LENGTH } from "../../../reddit/people.ts";
import { counting } from "../../../text/counting.ts";
import { shorten } from "../../../text/shorten.ts";
import { describeOutcomes } from "../../actions/await-action.ts";
import { changeCases } from "../../cases/case-log.ts";
import { authorOf, caseBehindButton } from "../../cases/clicks.ts";
import { requestSteps } from "../../cases/steps.ts";
import { nameOf } from "../../cases/wording.ts";
import type { ButtonHandler } from "../../feature.ts";
import { keepingDraft } from "./keep-draft.ts";

const PERMANENT = "permanent";
const TERMS = [
  ...[1, 3, 7, 14, 28, 90, 365].map((days) => ({ value: String(days), label: counting(days, "day") })),
  { value: PERMANENT, label: "Permanent" },
];

type BanTerms = { days?: number; message?: string; reason?: string };

export const banButton: ButtonHandler = {
  name: "ban",
  kind: "asks",
  async open(caseId, { store }) {
    const { item, state } = await caseBehindButton(store.db, caseId);
    const reason = state.findings.map(({ summary }) => summary).join("; ");
    return banDialog({ user: authorOf(item), subreddit: item.subreddit, untouched: `the ${item.kind}`, reason });
  },
  submit: (caseId, values, { store, moderator: by }) =>
    submitBan(values, async (terms) => {
      const { ids } = await changeCases(store, async (store) => {
        const inCase = await caseBehindButton(store.db, caseId);
        const request = {
          type: "ban",
          user: authorOf(inCase.item),
          ...terms,
          note: `Banned by ${nameOf(by)}`,
        } as const;
        return requestSteps(store, [{ request }], { by, subreddit: inCase.item.subreddit, inCase });
      });
      const { lines, allDone } = await describeOutcomes(store.db, ids);
      return { card: { body: lines }, allDone };
    }),
};

/** `untouched` completes "It does not remove …". */
export function banDialog(ban: {
  user: string;
  subreddit: string;
  untouched: string;
  reason?: string;
}): Omit<Dialog, "id"> {
  const { user, subreddit, untouched, reason = "" } = ban;
  return {
    title: `Ban u/${user}`,
    submitLabel: "Ban",
    intro: `This bans u/${user} from r/${subreddit}. It does not remove ${untouched}.`,
    fields: [
      { kind: "choice", name: "term", label: "Length", value: "3", choices: TERMS },
      {
        kind: "text",
        name: "message",
        label: "Message to the user",
        value: "",
        maxLength: BAN_MESSAGE_LENGTH,
        optional: true,
      },
      {
        kind: "text",
        name: "reason",
        label: "Reason, for moderators",
        value: shorten(reason, BAN_REASON_LENGTH),
        maxLength: BAN_REASON_LENGTH,
        optional: true,
        short: true,
      },
    ],
  };
}

/** Hands what was typed into a `banDialog` to `ban`. */
export function submitBan(
  { term, message, reason }: Record<string, string>,
  ban: (terms: BanTerms) => Promise<{ card: Card; allDone: boolean }>,
): Promise<Card> {
  return keepingDraft([message, reason].filter(Boolean).join("\n\n"), async () => {
    if (!TERMS.some(({ value }) => value === term))
      throw new InputError("Choose how long the ban lasts. Nobody was banned.");
    return ban({ days: term === PERMANENT ? undefined : Number(term), message, reason });
  });
}
