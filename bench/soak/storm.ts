import { setTimeout as sleep } from "node:timers/promises";
import type { Sandboxes } from "../../sandbox/sandboxes.ts";
import { until } from "../service-process.ts";
import { Dice } from "./dice.ts";
import { type Fleet, processBehind, START_PATIENCE_MS } from "./fleet.ts";
import type { Plan } from "./plan.ts";
import { FLOODED, flood } from "./plants.ts";
import type { Postgres } from "./postgres.ts";
import type { Outage } from "./records.ts";
import type { StormClock } from "./storm-clock.ts";

/** Of the storm's length, for each chat. */
const OUTAGE_SHARE = 0.12;
/** Long enough for the other chat to be due a card, even if a kill falls into it. */
const SHORTEST_OUTAGE_MS = 50_000;
/** Of the kills: these do not wait for the other process to be back. */
const BOTH_DOWN_SHARE = 0.3;

/** The kills, restarts, dropped connections, outages and the flood, each at its moment. */
export async function wreakHavoc(
  plan: Plan,
  stage: Sandboxes,
  fleet: Fleet,
  postgres: Postgres,
  clock: StormClock,
): Promise<Outage[]> {
  const outages: Outage[] = [];
  const atRandom = async (
    purpose: string,
    times: number,
    strike: (dice: Dice, index: number) => unknown,
  ): Promise<void> => {
    const dice = new Dice(plan.seed, purpose);
    const moments = Array.from({ length: times }, () => dice.between(0, plan.stormMs)).sort((a, b) => a - b);
    for (const [index, atMs] of moments.entries()) {
      await clock.reach(atMs);
      await strike(dice, index);
    }
  };
  await Promise.all([
    atRandom("kills", plan.kills, async (dice) => {
      const victim = dice.pick([0, 1]);
      const evenIfAlone = dice.chance(BOTH_DOWN_SHARE);
      // Killing what has not started yet would prove little. On a slow machine this makes the storm longer.
      await until(() => (evenIfAlone ? fleet.isReady(victim) : fleet.allReady), START_PATIENCE_MS, 100);
      await sleep(dice.between(0, 1000));
      fleet.kill(victim);
    }),
    atRandom("restarts", plan.postgresRestarts, async (dice, index) => {
      if (index % 2 === 1) return postgres.crash();
      await postgres.stop();
      await sleep(dice.between(0, 3000));
      return postgres.start();
    }),
    atRandom("drops", plan.connectionDrops, (dice) => dice.pick(stage.chats).dropConnections()),
    atRandom("flood", 1, async () => {
      // The connector's log holds a flood with ease. There a gap takes a wiped log.
      await stage.gateway?.onRedis(FLOODED, { chore: "wipe" });
      flood(stage.reddit.site);
    }),
    ...stage.chats.map(async (chat, index) => {
      const start = 0.3 + 0.4 * index;
      await clock.reach(plan.stormMs * start);
      const from = Date.now();
      const mend = chat.faults.add({ match: /./, respond: { status: 503, body: "Service Unavailable" } });
      chat.dropConnections();
      await Promise.all([clock.reach(plan.stormMs * (start + OUTAGE_SHARE)), plan.quick || sleep(SHORTEST_OUTAGE_MS)]);
      mend();
      outages.push({ platform: chat.platform, from, until: Date.now() });
    }),
  ]);
  return outages;
}

/** Kills a process for good in the middle of its poll, and times the other's next one. Undefined if none comes. */
export async function timeTakeover({ reddit, gateway }: Sandboxes, fleet: Fleet): Promise<number | undefined> {
  let death: { process: number; at: number } | undefined;
  let takeoverMs: number | undefined;
  (gateway ?? reddit).faults.otherwise = (request) => {
    if (!request.path.includes("/about/log") && !request.body.includes('"activity"')) return undefined;
    const process = processBehind(request);
    if (!death) fleet.killForGood(process);
    death ??= { process, at: Date.now() };
    if (process !== death.process) takeoverMs ??= Date.now() - death.at;
    return undefined;
  };
  await until(() => takeoverMs !== undefined).catch(() => {});
  return takeoverMs;
}
