import { type Card, says } from "../../../chat/card.ts";
import { InputError } from "../../../input/input-error.ts";
import { CASE_CARD, type Case, changeCases, loadCase, loadEarlierCard } from "../../cases/case-log.ts";
import { isCardId, NO_RECORD } from "../../cases/clicks.ts";
import { conflictWith } from "../../cases/conflicts.ts";
import type { ButtonHandler, Context } from "../../feature.ts";
import { copiesOn } from "../case-copies.ts";
import { confirmedBy, removalAnswer, removalQuestion } from "../member-lines.ts";
import { actOnMembers, type Member, removedWith } from "../members.ts";
import { refusal } from "./decisions.ts";

type Handle = (lead: Case, members: Member[], context: Context, mark: number) => Promise<Card | undefined>;

/** For the copies on a case's card. */
export const copiesButtons: ButtonHandler[] = [
  button("copies-ask", "replies", ({ cardId }, members, { store }) =>
    removalQuestion(store.db, members, `copies-remove:${cardId}`),
  ),

  button("copies-remove", "replies", async ({ cardId, state }, members, { store, moderator: by }, lastSeq) => {
    const conflict = conflictWith(state);
    const spared = state.pending
      ? state.pending.type === "approve"
      : state.decision && state.decision.outcome !== "removed";
    if (conflict && spared) return refusal(conflict);
    return says(
      removalAnswer(await actOnMembers(store, confirmedBy(members, lastSeq), { type: "remove", cardId, by })),
    );
  }),

  button("copies-restore", "acts", async ({ cardId }, members, { store, moderator: by }, batch) => {
    const count = await actOnMembers(store, removedWith(members, batch), { type: "approve", cardId, by });
    return count > 0 ? undefined : says("Nothing is left to restore.");
  }),
];

function button(name: string, kind: "acts" | "replies", handle: Handle): ButtonHandler {
  return {
    name,
    kind,
    click: (argument, context) =>
      changeCases(context.store, async (store) => {
        const [id = "", mark] = argument.split(":");
        const lead =
          isCardId(id) && ((await loadCase(store.db, "cardId", id)) ?? (await loadEarlierCard(store.db, id)));
        if (!lead) throw new InputError(NO_RECORD);
        await store.jobs.showCard(store.db, { source: CASE_CARD, id }, { priority: 1 });
        return handle(lead, await copiesOn(store.db, lead), { ...context, store }, Number(mark));
      }),
  };
}
