import { setTimeout as sleep } from "node:timers/promises";
import { COMMANDS } from "../commands/all-commands.ts";
import { BUTTONS } from "./buttons/all-buttons.ts";
import { drawCase } from "./cases/case-card.ts";
import { CASE_CARD } from "./cases/case-log.ts";
import { Desk } from "./chat/desk.ts";
import { createDiscord } from "./chat/discord/discord.ts";
import type { ChatPlatform } from "./chat/platform.ts";
import { createSlack } from "./chat/slack/slack.ts";
import { stayConnected } from "./chat/stay-connected.ts";
import { runChecks } from "./checks/run-checks.ts";
import { migrate, type OpenDatabase, openDatabase } from "./db/database.ts";
import { backfill } from "./intake/backfill.ts";
import { type Intake, type Pace, USUAL_PACE } from "./intake/intake.ts";
import { poll } from "./intake/poll.ts";
import { startJobs } from "./jobs/jobs.ts";
import {
  automaticActionQueue,
  backfillQueue,
  cardQueue,
  checkQueue,
  moderatorActionQueue,
  pollQueue,
} from "./jobs/queues.ts";
import type { Log } from "./log.ts";
import { drawNotice, NOTICE_CARD } from "./notices/notices.ts";
import { deliverAction } from "./outbox/action-delivery.ts";
import { type CardSources, deliverCard } from "./outbox/card-delivery.ts";
import { connectDataApi } from "./reddit/data-api/data-api.ts";
import type { Environment } from "./startup/environment.ts";
import { credentialProblems } from "./startup/preflight.ts";
import { SetupError } from "./startup/setup-error.ts";
import { watchIfNeverSeen } from "./subreddits/watch-list.ts";

export interface Service {
  /** Resolves, with the cause, if the embedded database ends without being told to. */
  broken: Promise<string>;
  stop(): Promise<void>;
}

const CARD_SOURCES: CardSources = { [CASE_CARD]: drawCase, [NOTICE_CARD]: drawNotice };

// Together well inside the ten seconds that a container is given to stop.
const INTERACTION_GRACE_MS = 2000;
const JOB_GRACE_MS = 4000;

/** Wires the parts together. Throws one SetupError for everything that is wrong with the environment. */
export async function startService(environment: Environment, log: Log, pace: Pace = USUAL_PACE): Promise<Service> {
  const reddit = environment.reddit && connectDataApi(environment.reddit);
  const chats = [
    environment.discord && createDiscord(environment.discord, log),
    environment.slack && createSlack(environment.slack, log),
  ].filter((chat) => chat !== undefined);

  const problems = [...environment.problems, ...(await credentialProblems(reddit, chats, log))];
  let database: OpenDatabase | undefined;
  try {
    // A start that is going to fail leaves no data folder behind, but still tries a DATABASE_URL.
    if (environment.database && (problems.length === 0 || "url" in environment.database)) {
      database = await openDatabase(environment.database, log);
    }
    if (!reddit || !database || problems.length > 0) throw new SetupError();
    await migrate(database.db);
  } catch (error) {
    await database?.close();
    throw error instanceof SetupError ? new SetupError(...problems, ...error.problems) : error;
  }

  const { db, url, broken, close } = database;
  await watchIfNeverSeen(db, environment.subreddits);
  const jobs = await startJobs(
    url,
    chats.map(({ name }) => name),
    log,
  );
  const parts = { store: { db, jobs }, reddit, log };
  await startWorkers({ ...parts, pace }, chats);

  const desk = new Desk({ ...parts, chats, commands: COMMANDS }, BUTTONS);
  const stopping = new AbortController();
  await Promise.all(chats.map((chat) => stayConnected(chat, desk, log, stopping.signal)));

  return {
    broken,
    async stop() {
      stopping.abort();
      // A click that was acknowledged must be stored before we go.
      await Promise.race([desk.idle(), sleep(INTERACTION_GRACE_MS, undefined, { ref: false })]);
      await Promise.allSettled(chats.map((chat) => chat.disconnect()));
      await jobs.stop(JOB_GRACE_MS);
      reddit.close();
      await close();
    },
  };
}

async function startWorkers(intake: Intake, chats: readonly ChatPlatform[]): Promise<void> {
  const { store, reddit, log } = intake;
  const { db, jobs } = store;
  await jobs.work(pollQueue, (job) => poll(intake, job));
  await jobs.work(backfillQueue, (job) => backfill(intake, job));
  await jobs.work(checkQueue, async ({ itemIds }) => runChecks(store, await reddit.botName(), itemIds));
  for (const queue of [moderatorActionQueue, automaticActionQueue]) {
    await jobs.work(queue, ({ actionId }) => deliverAction(store, reddit, log, actionId));
  }
  for (const chat of chats)
    await jobs.work(cardQueue(chat.name), (card) => deliverCard(store, chat, CARD_SOURCES, card));
  await jobs.enqueue(db, pollQueue, { round: 0 });
}
