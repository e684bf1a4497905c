import type { Feature } from "../../pipeline/feature.ts";
import { scoreCheck, stillProposesByScore } from "./check.ts";
import { countsForAScore } from "./past-comments.ts";
import { refreshScores } from "./refresh.ts";
import { SCORE_TRIALS } from "./response.ts";
import { scoreSettings } from "./settings.ts";
import { SCORE_CHECK } from "./user-score.ts";

/** It opens `/user`, whose command answers it. */
export const SCORE_BUTTON = "score";

export const score: Feature = {
  name: SCORE_CHECK,
  settings: [scoreSettings],
  cardKind: SCORE_CHECK,
  caseButton: { name: SCORE_BUTTON, label: "Score" },
  check: scoreCheck,
  trials: SCORE_TRIALS,
  onUpdatedItems: refreshScores,
  stillProposes: stillProposesByScore,
  // Only the queue tells a filter's hold from its removal, and the score acts on removals alone.
  async needsModQueue(_db, _subreddit, settings) {
    const { remove, report } = scoreSettings.valuesIn(settings);
    return remove || report;
  },
  keepsItems: countsForAScore,
};

export { scoreCheckOnThePast } from "./check.ts";
export { awaitsQueueReading, currentScore, pastComments } from "./past-comments.ts";
export { itemsWithStaleScore } from "./refresh.ts";
export { FEWEST_COMMENTS, scoreSettings } from "./settings.ts";
export { describeScore, removedLinks, type UserScore, userScore } from "./user-score.ts";
