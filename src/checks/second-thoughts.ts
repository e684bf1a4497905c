import { loadCase } from "../cases/case-log.ts";
import { isRuleCheck } from "../cases/check-names.ts";
import type { Action } from "../cases/settlement.ts";
import type { Db } from "../db/tables.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import { CHECKS } from "./all-checks.ts";
import { isStillWanted } from "./explanations/driver.ts";
import { EXPLAIN_CHECK } from "./explanations/state.ts";
import { areRulesUnchanged } from "./rules/start.ts";
import { subjectFor } from "./subject.ts";

/** The mod log is read on a schedule of its own, so it is often a few seconds behind an item. */
const LOG_WAIT_MS = 500;

/** Judges the item once more just before an automatic action: settings and verdicts may have changed while it waited. */
export async function isStillProposed(db: Db, botName: string, action: Action): Promise<boolean> {
  if (action.actor.name === EXPLAIN_CHECK) return isStillWanted(db, botName, action);
  // These only finish what has been done.
  if (action.request.type === "mark" || action.request.type === "reason") return true;
  const itsCase = action.caseId ? await loadCase(db, "id", action.caseId) : undefined;
  const subject = await subjectFor(db, botName, itsCase?.itemId ?? action.itemId ?? "");
  if (!subject) return false;
  if (subject.subreddit.logReadAt < subject.item.createdAt) {
    throw new RedditError(
      "throttled",
      "Reddit's mod log could not be read, and the finding depends on it",
      LOG_WAIT_MS,
    );
  }
  if (isRuleCheck(action.actor.name)) return areRulesUnchanged(db, subject, action);
  const check = CHECKS.find(({ name }) => name === action.actor.name);
  // The history that the action was proposed on is held, and stays good enough for it.
  const judgement = await check?.judge(db, { ...subject, historyAsked: new Date(0) });
  const proposed = judgement && "measured" in judgement ? judgement.proposal?.actions : undefined;
  return proposed?.some(({ type }) => type === action.request.type) ?? false;
}
