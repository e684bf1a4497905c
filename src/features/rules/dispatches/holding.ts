import { currentPause } from "../../../pipeline/actions/pause.ts";
import type { Db } from "../../../store/db/db.ts";
import { findItem } from "../../../store/items/stored-items.ts";
import { lastRestoredAt } from "../../../store/restores.ts";
import { generalSettings } from "../../../store/settings/general.ts";
import { actionsOf } from "../action-plans.ts";
import { removalFalls } from "../after-actions.ts";
import type { CheckResult } from "../engine.ts";
import type { Rules } from "../format/load.ts";
import type { Dispatch, Pass } from "./record.ts";

// Why what comes of a dispatch only makes cards. Each reason completes "It would remove it, but …".

/** If the first half was held back, such as a warning to the author, the second half must not go ahead without it. */
export async function reasonToHold(
  db: Db,
  { subject, rules, by }: Pass,
  { inDoubtOf, actions }: CheckResult,
): Promise<string | null> {
  if (typeof by === "object" && by.heldBecause) return by.heldBecause;
  if (rules.dryRun) return "it was dispatched in a dry run";
  if (inDoubtOf) return `“${inDoubtOf}” could not be judged when it was dispatched`;
  if (removalFalls(actions)) return "the removal before it did not run";
  if (generalSettings.valuesIn(subject.settings).observeOnly) return "it was dispatched while observeOnly was on";
  return (await currentPause(db)) ? "it was dispatched during a pause" : null;
}

/** What was posted between a backup and its restoring is not checked again, and may be the answer that was asked for. */
export async function doubtAfterRestore(db: Db, dispatch: Dispatch, rules: Rules): Promise<string | null> {
  if (dispatch.cancelOn.length === 0 && !cancelsDispatches(rules)) return null;
  const origin = await findItem(db, dispatch.fromItemId);
  return +(origin?.createdAt ?? 0) < +(await lastRestoredAt(db))
    ? "its dispatch may have been cancelled before a backup was restored"
    : null;
}

export function cancelsDispatches(rules: Rules): boolean {
  const actions = rules.runs.flatMap(({ checks }) => checks).flatMap((check) => actionsOf(check, rules));
  return actions.some(({ kind }) => kind === "cancelDispatch");
}
