import { drawCase } from "./cases/case-card.ts";
import { CASE_CARD } from "./cases/case-log.ts";
import type { ChatPlatform } from "./chat/platform.ts";
import { CAMPAIGN_CARD } from "./checks/campaigns/campaign.ts";
import { drawCampaign } from "./checks/campaigns/campaign-card.ts";
import { runChecks } from "./checks/run-checks.ts";
import { isStillProposed } from "./checks/second-thoughts.ts";
import { keepHouse } from "./housekeeping.ts";
import { backfill } from "./intake/backfill.ts";
import { fetchHistory } from "./intake/histories.ts";
import type { Intake } from "./intake/intake.ts";
import { poll } from "./intake/poll.ts";
import * as queues from "./jobs/queues.ts";
import { drawNotice, NOTICE_CARD } from "./notices/notices.ts";
import { deliverAction, type Outbox } from "./outbox/action-delivery.ts";
import { type CardSources, deliverCard } from "./outbox/card-delivery.ts";

const CARD_SOURCES: CardSources = { [CASE_CARD]: drawCase, [NOTICE_CARD]: drawNotice, [CAMPAIGN_CARD]: drawCampaign };

/** Gives each queue its handler, and starts the jobs that then keep themselves going. */
export async function startWorkers(intake: Intake, chats: readonly ChatPlatform[]): Promise<void> {
  const { store, reddit, log } = intake;
  const { db, jobs } = store;
  await jobs.work(queues.pollQueue, (job) => poll(intake, job));
  await jobs.work(queues.backfillQueue, (job) => backfill(intake, job));
  await jobs.work(queues.historyQueue, (job) => fetchHistory(intake, job));
  await jobs.work(queues.checkQueue, async (job) => runChecks(store, await reddit.botName(), job));
  await jobs.work(queues.housekeepingQueue, () => keepHouse(store));
  const outbox: Outbox = {
    store,
    reddit,
    log,
    isStillProposed: async (db, action) => isStillProposed(db, await reddit.botName(), action),
  };
  for (const queue of [queues.moderatorActionQueue, queues.automaticActionQueue]) {
    await jobs.work(queue, ({ actionId }) => deliverAction(outbox, actionId));
  }
  for (const chat of chats) {
    await jobs.work(queues.cardQueue(chat.name), (card) => deliverCard(store, chat, CARD_SOURCES, card));
  }
  await jobs.enqueue(db, queues.pollQueue, { round: 0 });
  await jobs.enqueue(db, queues.housekeepingQueue, {});
}
