import type { ActionRequest } from "../../cases/events.ts";
import type { Proposal } from "../../cases/findings.ts";
import { valuesOf } from "../../settings/section.ts";
import type { Check } from "../check.ts";
import { firstMeasuredAt } from "../measurements.ts";
import { noteLatestScores } from "./latest-scores.ts";
import { pastComments } from "./past-comments.ts";
import { respondToScore, type ScoreMeasurement, type ScoreResponse } from "./response.ts";
import { scoreSettings } from "./settings.ts";
import { describeScore, removedLinks, SCORE_CHECK, type UserScore, userScore } from "./user-score.ts";

export const scoreCheck: Check = {
  name: SCORE_CHECK,
  settings: scoreSettings,
  afterMeasuring: noteLatestScores,
  async judge(db, { item, subreddit, settings }) {
    if (item.kind !== "comment") return undefined;
    const values = valuesOf(scoreSettings, settings);
    const query = { author: item.author, subreddit: subreddit.key, limit: values.window, before: item };
    const scoreAsOf = async (asOf?: Date): Promise<UserScore> =>
      userScore(await pastComments(db, { ...query, asOf }), values.ignoredMods);
    const measure = ({ counted, removed }: UserScore): ScoreMeasurement => ({
      counted,
      removed: removed.length,
      ...(!subreddit.backfilled && { provisional: true }),
    });
    const score = await scoreAsOf();
    // A second judgement acts on all that is known, but what it measures leaves out what was decided since the first.
    const firstAt = await firstMeasuredAt(db, { checkName: SCORE_CHECK, itemId: item.id });
    return {
      measured: measure(firstAt ? await scoreAsOf(firstAt) : score),
      proposal: propose(score, respondToScore(measure(score), values), item.createdAt),
    };
  },
};

function propose(score: UserScore, { alert, report, remove }: ScoreResponse, writtenAt: Date): Proposal | undefined {
  if (score.value === undefined || !(alert || report || remove)) return undefined;
  const summary = `User Score ${describeScore(score, score.value)}`;
  const actions: ActionRequest[] = remove ? [{ type: "remove" }] : report ? [{ type: "report", reason: summary }] : [];
  return {
    finding: { check: SCORE_CHECK, summary, evidence: removedLinks(score, writtenAt, "earlier"), alert },
    actions,
  };
}
