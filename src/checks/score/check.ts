import type { ActionRequest } from "../../cases/events.ts";
import type { Proposal } from "../../cases/findings.ts";
import { valuesOf } from "../../settings/section.ts";
import type { Check } from "../check.ts";
import { pastComments } from "./past-comments.ts";
import { type ScoreSettings, scoreSettings } from "./settings.ts";
import { describeScore, removedLinks, SCORE_CHECK, type UserScore, userScore } from "./user-score.ts";

export const scoreCheck: Check = {
  name: SCORE_CHECK,
  settings: scoreSettings,
  async judge(db, { item, subreddit, settings }) {
    if (item.kind !== "comment") return undefined;
    const values = valuesOf(scoreSettings, settings);
    const query = { author: item.author, subreddit: subreddit.key, limit: values.window, before: item };
    const score = userScore(await pastComments(db, query), values.ignoredMods);
    // Half-read history is enough for a card, but not for acting. The item is judged again when the backfill is in.
    const allowed = subreddit.backfilled ? values : { ...values, report: false, remove: false };
    return {
      measured: { counted: score.counted, removed: score.removed.length },
      proposal: propose(score, allowed, item.createdAt),
    };
  },
};

function propose(score: UserScore, settings: ScoreSettings, writtenAt: Date): Proposal | undefined {
  const { value } = score;
  if (value === undefined) return undefined;
  const summary = `User Score ${describeScore(score, value)}`;
  const alert = settings.alert && value >= settings.alertThreshold;
  const actions: ActionRequest[] = [];
  if (settings.remove && value >= settings.removeThreshold) actions.push({ type: "remove" });
  else if (settings.report && value >= settings.reportThreshold) actions.push({ type: "report", reason: summary });
  if (!alert && actions.length === 0) return undefined;
  return {
    finding: { check: SCORE_CHECK, summary, evidence: removedLinks(score, writtenAt, "earlier"), alert },
    actions,
  };
}
