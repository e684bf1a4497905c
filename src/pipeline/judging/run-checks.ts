import type { Store } from "../../store/store.ts";
import { recordFindings, withdrawFindings } from "../cases/findings.ts";
import type { Check, Judgement, Subject } from "../check.ts";
import { callEach } from "../despite-failures.ts";
import type { Services } from "../feature.ts";
import { queueHistories } from "./history-requests.ts";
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
  if (historyAskedAt) {
    const asked = subjects.map((subject) => ({ ...subject, historyAsked: new Date(historyAskedAt) }));
    return judgeFully(services, asked, "readsHistory");
  }
  await judgeFully(services, subjects);
  await callEach(features, ({ onNewItems }) => onNewItems?.(services, subjects));
}

/**
 * Judges with every check, or those that have the flag `only`, and queues the histories that they ask for. The items
 * are judged side by side, so that they share their queries.
 */
export async function judgeFully(services: Services, subjects: Subject[], only?: CheckFlag): Promise<void> {
  const { store, reddit, features } = services;
  const checks = features.flatMap(({ name, check }) => (check && (!only || check[only]) ? { ...check, name } : []));
  const answered = await Promise.all(
    subjects.map(async (subject) => {
      const answers = await Promise.all(checks.map((check) => check.judge(store.db, subject)));
      const wanted = answers.map((answer) => (answer && "needsHistory" in answer ? answer : undefined));
      return {
        subject,
        judgements: answers.map((answer) => (answer && "needsHistory" in answer ? undefined : answer)),
        requests: wanted.flatMap((one) => one?.needsHistory ?? []),
        otherwise: wanted.map((one) => one?.otherwise),
      };
    }),
  );
  await record(store, checks, answered);
  const asking = answered.filter(({ requests }) => requests.length > 0);
  const turnedAway = new Set(await queueHistories(store, asking, reddit));
  const onStored = asking.flatMap(({ subject, otherwise }) =>
    turnedAway.has(subject) ? { subject, judgements: otherwise } : [],
  );
  await record(store, checks, onStored);
}

/** Each item has a place in `judgements` for each check. Cards keep the items' order. */
async function record(
  store: Store,
  checks: readonly (Check & { name: string })[],
  judged: readonly { subject: Subject; judgements: (Judgement | undefined)[] }[],
): Promise<void> {
  for (const { subject, judgements } of judged) {
    const proposals = judgements.flatMap((judgement) => judgement?.proposal ?? []);
    if (proposals.length > 0) await recordFindings(store, subject.item, proposals);
  }
  for (const [index, { name, afterMeasuring }] of checks.entries()) {
    const judgements = judged.flatMap(({ subject, judgements }) => {
      const judgement = judgements[index];
      return judgement ? [{ id: subject.item.id, ...judgement }] : [];
    });
    const measured = judgements.flatMap(({ id, measured }): [string, object][] => (measured ? [[id, measured]] : []));
    await storeMeasurements(store.db, name, measured);
    const ids = judgements.map(({ id }) => id);
    if (ids.length > 0) await afterMeasuring?.(store.db, ids);
    const cleared = judgements.filter(({ proposal }) => !proposal);
    await withdrawFindings(store, name, new Map(cleared.map(({ id, summary }) => [id, summary])));
  }
}
