import { setTimeout as sleep } from "node:timers/promises";
import type { PgBoss } from "pg-boss";
import { COMMANDS } from "../../commands/all-commands.ts";
import { createDiscord } from "../chat/discord/discord.ts";
import { Router } from "../chat/router.ts";
import { createSlack } from "../chat/slack/slack.ts";
import { stayConnected } from "../chat/stay-connected.ts";
import type { Log } from "../log.ts";
import { resumeAfterRestore } from "../ops/backup/resume.ts";
import { startMonitor } from "../ops/monitoring/server.ts";
import { connectReddit } from "../ops/startup/connect-reddit.ts";
import type { Environment } from "../ops/startup/environment.ts";
import { credentialProblems } from "../ops/startup/preflight.ts";
import { cardWorker } from "../pipeline/cards/card-delivery.ts";
import type { Context, Feature } from "../pipeline/feature.ts";
import { FAILED_JOBS_NOTICE, raiseNotice } from "../pipeline/notices.ts";
import { listingLagOf, type Pace, USUAL_PACE } from "../pipeline/pace.ts";
import { Budget } from "../reddit/budget.ts";
import { withFormerBots } from "../reddit/former-bots.ts";
import { NO_MEMORY } from "../reddit/memory.ts";
import { SetupError } from "../setup-error.ts";
import { formerBots } from "../store/bot-accounts.ts";
import { budgetLedger } from "../store/budget-ledger.ts";
import { migrate, type OpenDatabase, openDatabase } from "../store/db/database.ts";
import { SCHEMA_LOCK, withLock } from "../store/db/locks.ts";
import { openJobQueue } from "../store/jobs/job-queue.ts";
import { startJobs } from "../store/jobs/jobs.ts";
import { repeat } from "../store/jobs/repeat.ts";
import { redditMemory } from "../store/reddit-memory.ts";
import { watchIfNeverSeen } from "../store/subreddits/watch-list.ts";
import { assemble, startWorkers } from "./assemble.ts";
import { FEATURES } from "./features.ts";

export interface Service {
  /** Resolves, with the cause, if the embedded database ends without being told to. */
  broken: Promise<string>;
  stop(): Promise<void>;
}

// Together well inside the ten seconds that a container is given to stop.
const INTERACTION_GRACE_MS = 2000;
const JOB_GRACE_MS = 4000;

/** A process that sends nothing to Reddit still shows the budget, in its status and its metrics. */
const BUDGET_REFRESH_MS = 5000;

/** Wires the parts together. Throws one SetupError for everything that is wrong with the environment. */
export async function startService(
  environment: Environment,
  log: Log,
  pace: Pace = USUAL_PACE,
  listed: readonly Feature[] = FEATURES,
): Promise<Service> {
  const budget = new Budget();
  let memory = NO_MEMORY;
  const reddit =
    environment.reddit && connectReddit(environment.reddit, { budget, memory: () => memory, gapMs: pace.requestGapMs });
  const chats = [
    environment.discord && createDiscord(environment.discord, log),
    environment.slack && createSlack(environment.slack, log, listingLagOf(pace)),
  ].filter((chat) => chat !== undefined);

  const problems = [...environment.problems, ...(await credentialProblems(reddit, chats, log))];
  const platforms = chats.map(({ name }) => name);
  const { features, catalogue, buttons, workers } = assemble(listed);
  workers.push(...chats.map(cardWorker));
  const queues = workers.map(({ queue }) => queue);
  let database: OpenDatabase | undefined;
  let boss: PgBoss;
  const monitor =
    environment.http &&
    (await startMonitor(environment.http, log).catch((error: SetupError) => void problems.push(...error.problems)));
  try {
    // A start that is going to fail leaves no data folder behind, but still tries a DATABASE_URL.
    if (environment.database && (problems.length === 0 || "url" in environment.database)) {
      database = await openDatabase(environment.database, log);
    }
    if (!reddit || !database || problems.length > 0) throw new SetupError();
    const { db, url } = database;
    // Processes that start together take turns, and none starts in the middle of a restore.
    boss = await withLock(db, SCHEMA_LOCK, async () => {
      await migrate(db);
      return openJobQueue(url, queues, log);
    });
  } catch (error) {
    monitor?.close();
    await database?.close();
    throw error instanceof SetupError ? new SetupError(...problems, ...error.problems) : error;
  }

  const { db, broken, close } = database;
  memory = redditMemory(db);
  await budget.share(budgetLedger(db));
  await watchIfNeverSeen(db, environment.subreddits);
  const failedAttempts = new Map(queues.map(({ name }) => [name, 0]));
  const jobs = await startJobs({
    boss,
    db,
    queues,
    platforms,
    log,
    onFailure: (queue) => failedAttempts.set(queue, (failedAttempts.get(queue) ?? 0) + 1),
    onGivingUp: (db, jobs) => raiseNotice({ db, jobs }, FAILED_JOBS_NOTICE),
  });
  const services = {
    store: { db, jobs },
    reddit: withFormerBots(reddit, (botName) => formerBots(db, botName)),
    log,
    pace,
    features,
  };
  await resumeAfterRestore(services.store, chats);
  await startWorkers(services, workers);

  const context: Omit<Context, "moderator"> = { ...services, chats, catalogue, commands: COMMANDS };
  const router = new Router(context, buttons);
  const stopping = new AbortController();
  await Promise.all(chats.map((chat) => stayConnected(chat, router, log, stopping.signal)));
  const report = (err: unknown): void => log.warn({ err }, "Cannot read the shared budget");
  void repeat(BUDGET_REFRESH_MS, stopping.signal, () => budget.refresh(), report);
  monitor?.watch({ db, reddit, features, chats, failedAttempts });

  return {
    broken,
    async stop() {
      stopping.abort();
      monitor?.watch();
      // A click that was acknowledged must be stored before we go.
      await Promise.race([router.idle(), sleep(INTERACTION_GRACE_MS, undefined, { ref: false })]);
      await Promise.allSettled(chats.map((chat) => chat.disconnect()));
      await jobs.stop(JOB_GRACE_MS);
      reddit.close();
      await close();
      monitor?.close();
    },
  };
}
