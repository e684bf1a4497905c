import type { Selectable } from "kysely";
import type { Store } from "../db/store.ts";
import type { ActionsTable } from "../db/tables.ts";
import { appendEvent, changeCases, loadCase, redrawCardsOf } from "./case-log.ts";
import { type ActionResult, outcomeOf } from "./events.ts";
import { followLatestVerdict, latestVerdict } from "./verdicts.ts";

export type Action = Selectable<ActionsTable>;

/** Records how an action ended. `done` is final, and may correct an earlier `failed`. */
export function settleAction(store: Store, actionId: string, result: ActionResult): Promise<void> {
  return changeCases(store, async (store) => {
    const action = await store.db
      .updateTable("actions")
      .set({ status: result.status, reason: "reason" in result ? result.reason : null })
      .where("id", "=", actionId)
      .where("status", result.status === "done" ? "!=" : "=", result.status === "done" ? "done" : "pending")
      .returningAll()
      .executeTakeFirst();
    if (!action) return;
    const current = action.caseId && (await loadCase(store.db, "id", action.caseId));
    if (current) await appendEvent(store, current, { type: "settled", actionId, result });
    if (result.status === "done") await recordOwnVerdict(store, action);
    if (action.itemId) await redrawCardsOf(store, [action.itemId]);
  });
}

/** Stands in until the mod log echoes the action with Reddit's own time. */
async function recordOwnVerdict(store: Store, { id, itemId, request, actor, undo }: Action): Promise<void> {
  const outcome = outcomeOf(request.type);
  if (!outcome || !itemId) return;
  // Our clock may lag Reddit's, but what we have just done is still the latest thing we know of.
  const latest = await latestVerdict(store.db, itemId);
  const at = new Date(Math.max(Math.floor(Date.now() / 1000) * 1000, latest?.at.getTime() ?? 0));
  await store.db
    .insertInto("verdicts")
    .values({ itemId, outcome, actor: JSON.stringify(actor), undo, at, actionId: id })
    .onConflict((conflict) => conflict.column("actionId").doNothing())
    .execute();
  await followLatestVerdict(store, itemId);
}
