import type { Db } from "../../store/db/db.ts";
import { loadCase } from "../cases/case-log.ts";
import type { ActionResult } from "../cases/events.ts";
import type { Action } from "../cases/settle-action.ts";
import { latestVerdict } from "../cases/verdicts.ts";

/** The removal or approval that an action goes with, or the comment or post that it marks. */
export async function prerequisiteOf(db: Db, { needsId }: Action): Promise<Action | undefined> {
  return needsId ? db.selectFrom("actions").selectAll().where("id", "=", needsId).executeTakeFirst() : undefined;
}

/** The action's result, if what it builds on has not come about. */
export async function lackingPrerequisite(db: Db, action: Action): Promise<ActionResult | undefined> {
  const needed = await prerequisiteOf(db, action);
  const skipped = (reason: string): ActionResult => ({ status: "skipped", reason });
  if (needed?.status === "observed") {
    // Only the case knows whether it was a pause.
    return (await loadCase(db, "id", needed.caseId ?? ""))?.state.actions.find(({ id }) => id === needed.id)?.result;
  }
  if (needed?.request.type === "comment") return needed.created ? undefined : skipped("there is no comment to mark");
  if (needed?.request.type === "submit") return needed.created ? undefined : skipped("there is no post to mark");
  if (needed?.request.type === "unban") return needed.status === "done" ? undefined : skipped("nobody was unbanned");
  if (needed?.request.type === "approve") return needed.status === "done" ? undefined : skipped("it was not approved");
  if (needed && needed.status !== "done") return skipped("the removal did not happen");
  const followsRemoval = needed !== undefined || action.request.type === "reason";
  const latest = followsRemoval ? await latestVerdict(db, (needed ?? action).itemId ?? "") : undefined;
  return latest?.outcome === "approved" ? skipped("it has been approved since") : undefined;
}
