import { COMMAND_BUTTONS } from "../../commands/all-commands.ts";
import { deliverAction } from "../pipeline/actions/action-delivery.ts";
import { copiesButtons } from "../pipeline/cards/buttons/copies.ts";
import { decisionButtons } from "../pipeline/cards/buttons/decisions.ts";
import { modnoteButton } from "../pipeline/cards/buttons/modnote.ts";
import { moreButtons } from "../pipeline/cards/buttons/more.ts";
import { queueButtons } from "../pipeline/cards/buttons/queue.ts";
import { showHandler } from "../pipeline/cards/buttons/show.ts";
import { drawCase } from "../pipeline/cards/case-card.ts";
import { contextQueue, lookUpContexts } from "../pipeline/cards/context-lookups.ts";
import { SUMMARY_CARD } from "../pipeline/cards/held-cards.ts";
import { channelSettings } from "../pipeline/cards/settings.ts";
import { drawSummary } from "../pipeline/cards/summary-card.ts";
import { CASE_CARD, handoverQueue } from "../pipeline/cases/case-log.ts";
import { automaticActionQueue, moderatorActionQueue } from "../pipeline/cases/request-action.ts";
import { updatesQueue } from "../pipeline/cases/updates.ts";
import { type ButtonHandler, defineWorker, type Feature, type Services, type Worker } from "../pipeline/feature.ts";
import { backfill, backfillQueue } from "../pipeline/intake/backfill.ts";
import { pollEdits } from "../pipeline/intake/edited-items.ts";
import { poll, pollQueue } from "../pipeline/intake/poll.ts";
import { reconcile } from "../pipeline/intake/reconcile.ts";
import { rereadBusyThreads } from "../pipeline/intake/threads.ts";
import { handleEdits, notifyFeatures } from "../pipeline/judging/changed-items.ts";
import { fetchHistories } from "../pipeline/judging/fetch-histories.ts";
import { handOver } from "../pipeline/judging/handover.ts";
import { checkQueue, historyQueue } from "../pipeline/judging/queues.ts";
import { runChecks } from "../pipeline/judging/run-checks.ts";
import { rankUnreadAuthors } from "../pipeline/judging/unread-authors.ts";
import { drawNotice, NOTICE_CARD, WARNING_KIND } from "../pipeline/notices.ts";
import { recurringWorker } from "../pipeline/recurring.ts";
import { changesQueue } from "../store/items/item-changes.ts";
import { Catalogue } from "../store/settings/catalogue.ts";
import { generalSettings } from "../store/settings/general.ts";

/** The pipeline's own work, declared as a feature's is. */
const PIPELINE: Feature = {
  name: "pipeline",
  cardKind: WARNING_KIND,
  cards: [
    { name: CASE_CARD, table: "cases", draw: drawCase },
    { name: NOTICE_CARD, table: "notices", ignoresFloodLimit: true, draw: drawNotice },
    { name: SUMMARY_CARD, table: "summaries", ignoresFloodLimit: true, draw: drawSummary },
  ],
  buttons: [...decisionButtons, ...copiesButtons, modnoteButton, ...moreButtons, showHandler, ...queueButtons],
  workers: [
    defineWorker(pollQueue, poll),
    defineWorker(backfillQueue, backfill),
    defineWorker(historyQueue, fetchHistories),
    defineWorker(checkQueue, runChecks),
    defineWorker(changesQueue, handleEdits),
    defineWorker(updatesQueue, notifyFeatures),
    defineWorker(handoverQueue, handOver),
    defineWorker(contextQueue, lookUpContexts),
    defineWorker(moderatorActionQueue, deliverAction),
    defineWorker(automaticActionQueue, deliverAction),
  ],
  recurring: [
    { name: "edits", everyPolls: 5, everyPollsWhenScarce: 10, purpose: "read edited items", round: pollEdits },
    { name: "reconcile", everyPolls: 8, purpose: "make up for dropped triggers", round: reconcile },
    { name: "busy-threads", everyPolls: 3, purpose: "reread busy threads", round: rereadBusyThreads },
    { name: "accounts", everyPolls: 3, purpose: "look up accounts", round: rankUnreadAuthors },
  ],
};

/** The features with the pipeline, and all that they declare between them. */
export function assemble(listed: readonly Feature[]): Assembly {
  const features = [...listed, PIPELINE];
  const kinds = features.flatMap(({ cardKind }) => cardKind ?? []);
  const sections = [generalSettings, ...features.flatMap(({ settings = [] }) => settings), channelSettings(kinds)];
  // The most frequent start first, and among those the mod queue. Each that runs at the same time costs a connection.
  const byName = new Map(features.flatMap(({ recurring = [] }) => recurring.map((work) => [work.name, work])));
  const recurring = [...byName.values()].reverse();
  const staggered = recurring
    .sort((a, b) => a.everyPolls - b.everyPolls)
    .map((work, place) => ({ ...recurringWorker(work), startAfterPolls: place + 0.5 }));
  return {
    features,
    catalogue: new Catalogue(sections),
    buttons: [...features.flatMap(({ buttons = [] }) => buttons), ...COMMAND_BUTTONS],
    workers: [...features.flatMap(({ workers = [] }) => workers), ...staggered],
  };
}

interface Assembly {
  features: Feature[];
  catalogue: Catalogue;
  buttons: ButtonHandler[];
  workers: Worker[];
}

/** Gives each queue its handler, and begins the chains, which then keep themselves going. */
export async function startWorkers(services: Services, workers: readonly Worker[]): Promise<void> {
  const { db, jobs } = services.store;
  for (const { queue, run } of workers)
    await jobs.work(queue, (job, db) => run({ ...services, store: { db, jobs } }, job));
  for (const { queue, startAfterPolls = 0 } of workers)
    if (queue.chain) await jobs.enqueue(db, queue, {}, { delayMs: startAfterPolls * services.pace.pollMs });
}
