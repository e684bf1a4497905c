import type { Button } from "../../chat/card.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import type { Case } from "../cases/case-log.ts";
import { canUndo, isOnlyAdvisory, isOpen, liveFindings } from "../cases/state.ts";
import { capitalised } from "../cases/wording.ts";
import type { Feature } from "../feature.ts";
import { showButton } from "./buttons/show.ts";
import { copyButtons } from "./case-copies.ts";
import type { Excerpt } from "./excerpt.ts";
import type { Member } from "./members.ts";

/** Discord on a phone wraps a longer row. */
const IN_A_ROW = 3;

/** One row for deciding and one for the rest. What fits in neither is under More. */
export function caseButtons(
  shown: Case,
  { id: itemId, revision }: StoredItem,
  members: readonly Member[],
  excerpt: Excerpt | undefined,
  features: readonly Feature[],
): { onCard: Button[]; underMore: Button[] } {
  const { id, state } = shown;
  const seen = revision > 0 && !state.decision ? `:${revision}` : "";
  const undo = canUndo(state) ? [{ id: `undo:${id}:${state.turn}${seen}`, label: "Undo" }] : [];
  const forCopies = state.pending ? [] : copyButtons(shown, members);
  const deciding = [...(isOpen(state) && !state.pending ? choices(shown, seen, forCopies) : forCopies), ...undo];
  const show = excerpt?.withheld ? [showButton(itemId)] : [];
  const modnote = { id: `modnote:${id}`, label: "Modnote" };
  const own = features.flatMap(({ caseButton: one }) => (one ? { id: `${one.name}:${id}`, label: one.label } : []));

  const first = deciding.slice(0, IN_A_ROW);
  const spilt = deciding.slice(IN_A_ROW);
  // The first of these are the last to leave the card.
  const kept = [...show, ...spilt, ...own, modnote].slice(0, IN_A_ROW - 1);
  const others = [...spilt, ...show, modnote, ...own];
  const second = [...others.filter((button) => kept.includes(button)), { id: `more:${id}`, label: "More" }];
  return {
    onCard: [...inRow("deciding", first), ...inRow("rest", second)],
    underMore: others.filter((button) => !kept.includes(button)),
  };
}

function choices({ id, state }: Case, seen: string, forCopies: Button[]): Button[] {
  const extras = liveFindings(state)
    .flatMap(({ buttons = [] }) => buttons)
    .filter((name) => name !== "lock" || !state.lockedBy);
  const verdicts: Button[] = [
    { id: `approve:${id}${seen}`, label: "Approve", style: "positive" },
    { id: `remove:${id}`, label: "Remove", style: "danger" },
  ];
  return [
    ...(isOnlyAdvisory(state) ? [] : verdicts),
    ...forCopies,
    ...extras.map((name) => ({ id: `${name}:${id}`, label: capitalised(name) })),
    { id: `dismiss:${id}`, label: "Dismiss" },
  ];
}

function inRow(row: string, buttons: Button[]): Button[] {
  return buttons.map((button) => ({ ...button, row }));
}
