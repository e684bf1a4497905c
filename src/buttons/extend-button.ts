import { changeCases } from "../cases/case-log.ts";
import { caseBehindButton } from "../cases/clicks.ts";
import { conflictWith } from "../cases/referee.ts";
import { nameOf } from "../cases/wording.ts";
import { says } from "../chat/card.ts";
import type { ButtonHandler } from "../chat/command.ts";
import { advance, loadExplanation } from "../checks/explanations/driver.ts";
import { canExtend } from "../checks/explanations/machine.ts";
import { currentPause } from "../outbox/pause.ts";
import { refusal } from "./decision-buttons.ts";

export const extendButton: ButtonHandler = {
  name: "extend",
  kind: "acts",
  async click(caseId, { store, reddit, moderator }) {
    const botName = await reddit.botName();
    return changeCases(store, async (store) => {
      const { itemId, state } = await caseBehindButton(store.db, caseId);
      const conflict = conflictWith(state);
      if (conflict) return refusal(conflict);
      if (await currentPause(store.db))
        return says("Modroom is paused, so it cannot write to the author. /modroom resume first.");
      const explanation = await loadExplanation(store.db, itemId);
      if (!explanation || !canExtend(explanation)) {
        return says(
          `There is nothing to extend now${explanation?.alert?.outcome ? `: ${explanation.alert.outcome}` : ""}.`,
        );
      }
      await advance(store, botName, itemId, [{ type: "extend", by: nameOf(moderator) }]);
      return undefined;
    });
  },
};
