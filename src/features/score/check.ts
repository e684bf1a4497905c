import type { ActionRequest } from "../../pipeline/cases/events.ts";
import type { Proposal } from "../../pipeline/cases/findings.ts";
import type { Check, Judgement, Subject } from "../../pipeline/check.ts";
import type { Recheck, Services } from "../../pipeline/feature.ts";
import { firstMeasuredAt } from "../../pipeline/judging/measurements.ts";
import { judgeAgain, LOG_WAIT_MS } from "../../pipeline/judging/recheck.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import type { Db } from "../../store/db/db.ts";
import { noteLatestScores } from "./latest-scores.ts";
import { awaitsQueueReading, pastComments } from "./past-comments.ts";
import { respondToScore, type ScoreMeasurement, type ScoreResponse } from "./response.ts";
import { scoreSettings } from "./settings.ts";
import { describeScore, removedLinks, SCORE_CHECK, type UserScore, userScore } from "./user-score.ts";

export const scoreCheck: Check = {
  afterMeasuring: noteLatestScores,
  async judge(db, subject) {
    if (subject.item.kind !== "comment") return undefined;
    const judgement = await judgeAsOf(db, subject);
    // A second judgement acts on all that is known, but what it measures leaves out what was decided since the first.
    const firstAt = await firstMeasuredAt(db, { checkName: SCORE_CHECK, itemId: subject.item.id });
    return firstAt ? { ...judgement, measured: (await judgeAsOf(db, subject, firstAt)).measured } : judgement;
  },
};

/** Leaves out what was decided after `now`. The live check cannot, since Reddit's clock may be ahead of ours. */
export const scoreCheckOnThePast: Check = {
  judge: async (db, subject) => (subject.item.kind === "comment" ? judgeAsOf(db, subject, subject.now) : undefined),
};

async function judgeAsOf(db: Db, { item, subreddit, settings }: Subject, asOf?: Date): Promise<Judgement> {
  const values = scoreSettings.valuesIn(settings);
  const query = { author: item.author, subreddit: subreddit.key, limit: values.window, before: item, asOf };
  const score = userScore(await pastComments(db, query), values.ignoredMods);
  const measured: ScoreMeasurement = {
    counted: score.counted,
    removed: score.removed.length,
    ...(score.held > 0 && { held: score.held }),
    ...(!subreddit.backfilled && { provisional: true }),
  };
  const proposal = propose(score, respondToScore(measured, values), item.createdAt);
  return { measured, proposal, summary: summaryOf(score) };
}

function propose(score: UserScore, { alert, report, remove }: ScoreResponse, writtenAt: Date): Proposal | undefined {
  const summary = summaryOf(score);
  if (!summary || !(alert || report || remove)) return undefined;
  const waiting = `${score.held} of them ${score.held === 1 ? "waits" : "wait"} in the mod queue, which is no ground to act.`;
  const evidence = [...removedLinks(score, writtenAt, "earlier"), ...(score.held > 0 ? [[waiting]] : [])];
  const actions: ActionRequest[] = remove ? [{ type: "remove" }] : report ? [{ type: "report", reason: summary }] : [];
  return {
    finding: { check: SCORE_CHECK, summary, evidence, alert },
    actions,
  };
}

function summaryOf(score: UserScore): string | undefined {
  return score.value === undefined ? undefined : `User Score ${describeScore(score, score.value)}`;
}

export async function stillProposesByScore(services: Services, question: Recheck): Promise<boolean> {
  if (!(await judgeAgain(services, question))) return false;
  if (!(await awaitsQueueReading(services.store.db, question.subject.item))) return true;
  throw new RedditError("throttled", "Reddit's mod queue could not be read, and the score depends on it", LOG_WAIT_MS);
}
