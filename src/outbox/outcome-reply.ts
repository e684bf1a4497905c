import { VERBS } from "../cases/wording.ts";
import type { Line } from "../chat/card.ts";
import type { Db } from "../db/tables.ts";
import { awaitAction } from "./await-action.ts";

/** Waits for a moderator's actions, which run in this order, and says how each ended. */
export async function describeOutcomes(
  db: Db,
  actionIds: readonly string[],
): Promise<{ lines: Line[]; allDone: boolean }> {
  const lines: Line[] = [];
  let allDone = true;
  for (const id of actionIds) {
    const { status, reason, request } = await awaitAction(db, id);
    const { plain, past } = VERBS[request.type];
    if (status === "pending")
      return {
        lines: [...lines, ["⏳ Reddit is slow. The rest is queued, and the card will show how it ends."]],
        allDone: false,
      };
    allDone &&= status === "done";
    if (status === "done") lines.push(request.type === "mark" ? [] : [`✅ You ${past}.`]);
    else lines.push([status === "failed" ? `⚠️ Could not ${plain}. ${reason}.` : `Did not ${plain}: ${reason}.`]);
  }
  return { lines, allDone };
}
