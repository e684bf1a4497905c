import { type Proposal, recordFindings, withdrawFindings } from "../cases/findings.ts";
import type { Store } from "../db/store.ts";
import { type CheckJob, historyQueue } from "../jobs/queues.ts";
import { CHECKS } from "./all-checks.ts";
import { trackCampaign } from "./campaigns/tracking.ts";
import type { HistoryWish, Subject } from "./check.ts";
import { startExplanation } from "./explanations/start.ts";
import { storeMeasurements } from "./measurements.ts";
import { followPost } from "./ratio/tracking.ts";
import { startRules } from "./rules/start.ts";
import { subjectFor } from "./subject.ts";

/** One item that fails does not keep the others waiting. The job is then run again, which is harmless. */
export async function runChecks(store: Store, botName: string, { itemIds, historyAskedAt }: CheckJob): Promise<void> {
  const failures: unknown[] = [];
  for (const id of itemIds) {
    try {
      const subject = await subjectFor(store.db, botName, id);
      // One whose text has aged was judged long ago, and its case may have been pruned since.
      if (!subject?.item.textSince) continue;
      await judge(store, { ...subject, historyAsked: historyAskedAt ? new Date(historyAskedAt) : undefined });
      if (historyAskedAt) continue;
      await startRules(store, subject, "new");
      await trackCampaign(store, subject);
      await followPost(store.db, subject);
      await startExplanation(store, botName, subject);
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

async function judge(store: Store, subject: Subject): Promise<void> {
  const { item } = subject;
  const proposals: Proposal[] = [];
  const wishes: HistoryWish[] = [];
  const foundNothing: string[] = [];
  for (const check of CHECKS) {
    const judgement = await check.judge(store.db, subject);
    if (!judgement) continue;
    if ("wish" in judgement) {
      wishes.push(judgement.wish);
      continue;
    }
    await storeMeasurements(store.db, check.name, [[item.id, judgement.measured]]);
    if (judgement.proposal) proposals.push(judgement.proposal);
    else foundNothing.push(check.name);
  }
  if (proposals.length > 0) await recordFindings(store, item, proposals);
  if (foundNothing.length > 0) await withdrawFindings(store, item.id, foundNothing);
  if (wishes.length > 0) await askForHistory(store, subject, wishes);
}

/** One fetch serves the wishes of all checks. */
function askForHistory({ db, jobs }: Store, { item, now }: Subject, wishes: HistoryWish[]): Promise<void> {
  const most = (of: (wish: HistoryWish) => number): number => Math.max(...wishes.map(of));
  const job = {
    itemId: item.id,
    depth: most(({ depth }) => depth),
    freshSince: most(({ freshSince }) => freshSince.getTime()),
    urgency: most(({ urgency }) => urgency),
    askedAt: now.getTime(),
  };
  return jobs.enqueue(db, historyQueue, job, { priority: job.urgency });
}
