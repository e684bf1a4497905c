import { type Proposal, recordFindings, withdrawFindings } from "../cases/findings.ts";
import type { Check, Judgement, Subject } from "../check.ts";
import { callEach, type Services } from "../feature.ts";
import { queueHistories, type WaitingForHistory } from "./history-requests.ts";
import { storeMeasurements } from "./measurements.ts";
import type { CheckJob } from "./queues.ts";
import { subjectsFor } from "./subject.ts";

type CheckFlag = "readsText" | "readsHistory";

/** One item that fails does not keep the others waiting. The job is then run again, which is harmless. */
export async function runChecks(services: Services, job: CheckJob): Promise<void> {
  try {
    await checkTogether(services, job);
  } catch (error) {
    if (job.itemIds.length === 1) throw error;
    const failures: unknown[] = [];
    for (const id of job.itemIds)
      await checkTogether(services, { ...job, itemIds: [id] }).catch((one) => failures.push(one));
    if (failures.length > 0) throw failures[0];
  }
}

async function checkTogether(services: Services, { itemIds, historyAskedAt }: CheckJob): Promise<void> {
  const { store, reddit, features } = services;
  // One whose text has aged was judged long ago, and its case may have been pruned since.
  const subjects = (await subjectsFor(store.db, await reddit.botName(), itemIds)).filter(({ item }) => item.textSince);
  if (historyAskedAt) return judgeOnStored(services, subjects, new Date(historyAskedAt));
  await judgeFully(services, subjects);
  await callEach(features, ({ onNewItems }) => onNewItems?.(services, subjects));
}

/** Judges with every check, or those that have the flag `only`, and queues the histories that they ask for. */
export async function judgeFully(services: Services, subjects: Subject[], only?: CheckFlag): Promise<void> {
  const asking = await judge(services, subjects, only);
  await judgeOnStored(services, await queueHistories(services.store, asking, services.reddit));
}

async function judgeOnStored(services: Services, subjects: Subject[], askedAt?: Date): Promise<void> {
  const asked = subjects.map((subject) => ({ ...subject, historyAsked: askedAt ?? subject.now }));
  await judge(services, asked, "readsHistory");
}

/** The items are judged side by side, so that they share their queries. Cards keep the items' order. */
async function judge(
  { store, features }: Services,
  subjects: Subject[],
  only?: CheckFlag,
): Promise<WaitingForHistory[]> {
  const checks = features.flatMap(({ name, check }) => (check && (!only || check[only]) ? { ...check, name } : []));
  const judged = await Promise.all(
    subjects.map(async (subject) => ({
      subject,
      answers: await Promise.all(checks.map((check) => check.judge(store.db, subject))),
    })),
  );
  const judgementIn = (answer: Awaited<ReturnType<Check["judge"]>>): Judgement | undefined =>
    answer && !("needsHistory" in answer) ? answer : undefined;
  const proposalsIn = (answers: (typeof judged)[number]["answers"]): Proposal[] =>
    answers.flatMap((answer) => judgementIn(answer)?.proposal ?? []);

  for (const { subject, answers } of judged) {
    if (proposalsIn(answers).length > 0) await recordFindings(store, subject.item, proposalsIn(answers));
  }
  for (const [index, { name, afterMeasuring }] of checks.entries()) {
    const judgements = judged.flatMap(({ subject, answers }) => {
      const judgement = judgementIn(answers[index]);
      return judgement ? [{ id: subject.item.id, ...judgement }] : [];
    });
    const measured = judgements.flatMap(({ id, measured }): [string, object][] => (measured ? [[id, measured]] : []));
    await storeMeasurements(store.db, name, measured);
    const ids = judgements.map(({ id }) => id);
    if (ids.length > 0) await afterMeasuring?.(store.db, ids);
    const cleared = judgements.filter(({ proposal }) => !proposal);
    await withdrawFindings(store, name, new Map(cleared.map(({ id, summary }) => [id, summary])));
  }
  return judged.flatMap(({ subject, answers }) => {
    const requests = answers.flatMap((answer) => (answer && "needsHistory" in answer ? answer.needsHistory : []));
    return requests.length > 0 ? [{ subject, requests }] : [];
  });
}
