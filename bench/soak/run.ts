import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Timeline } from "../../sandbox/reddit/timeline.ts";
import { type Sandboxes, startSandboxes } from "../../sandbox/sandboxes.ts";
import { until } from "../service-process.ts";
import { CardWatch } from "./cards.ts";
import { collectExchanges, collectItems } from "./collect.ts";
import { Fleet, START_PATIENCE_MS } from "./fleet.ts";
import { judge } from "./judge.ts";
import { People } from "./people.ts";
import { CONNECTOR_HASTE, type Plan } from "./plan.ts";
import { FLOODED, type Plant, prepareSowings, SUBREDDITS, settingsFor } from "./plants.ts";
import { DATABASE_PASSWORD, Postgres } from "./postgres.ts";
import type { Outage, Records } from "./records.ts";
import { timeTakeover, wreakHavoc } from "./storm.ts";
import { StormClock } from "./storm-clock.ts";
import { Weather } from "./weather.ts";

export interface Run {
  records: Records;
  weather: Weather;
  fleet: Fleet;
  /** From the end of the storm until no work was left. Undefined if patience ran out first. */
  recoveryMs: number | undefined;
  /** Of the flood's comments, which no promise covers. */
  floodUnread: number;
}

/** The run packs many hours of a busy team into minutes, which Reddit's real limit would not allow. */
const RATE_LIMIT = 1_000_000;
const LONGEST_LULL_MS = 60_000;

export async function soak(plan: Plan, say: (news: string) => void = () => {}): Promise<Run> {
  const folder = await mkdtemp(join(tmpdir(), "modroom-soak-"));
  const postgres = new Postgres(folder);
  await postgres.start();
  const connector = plan.connector ? { requestsPerSecond: 5 * CONNECTOR_HASTE, redisMs: 5 } : undefined;
  const stage = await startSandboxes({ rateLimit: RATE_LIMIT, connector });
  const { site } = stage.reddit;
  const sowings = prepareSowings(site, plan);
  const weather = new Weather(stage, plan);
  const cards = new CardWatch(stage.chats);
  const people = new People(stage, cards, plan);
  const watched = [...SUBREDDITS, FLOODED].join("+");
  const fleet = new Fleet(folder, { ...stage.env, SUBREDDITS: watched, DATABASE_URL: postgres.url }, plan);
  const plants: Plant[] = [];

  function collect(outages: Outage[]): Records {
    const typedNotes = people.exchanges.flatMap(({ note }) => note ?? []);
    const replies = people.exchanges.map(({ exchange }) => JSON.stringify([exchange.replies, exchange.dialog]));
    const written = stage.reddit.requests.filter(
      ({ method, path }) => method === "POST" && !path.endsWith("access_token"),
    );
    const { discord, slack } = stage;
    return {
      items: collectItems(stage, plants, typedNotes),
      cards: cards.all,
      exchanges: collectExchanges(people.exchanges),
      unansweredReplies: weather.unansweredReplies,
      noteCounts: Object.fromEntries(
        typedNotes.map((text) => [text, site.modNotes.filter(({ note }) => note === text).length]),
      ),
      calls: weather.calls,
      outages,
      flooded: FLOODED,
      replyDurationMs: plan.replyDurationMs,
      output: [...fleet.logs, ...cards.versions, ...replies, JSON.stringify(written)],
      // Reddit's access tokens share the prefix of its other secrets.
      secrets: [
        "sandbox-reddit-",
        discord.env.DISCORD_TOKEN,
        slack.env.SLACK_BOT_TOKEN,
        slack.env.SLACK_APP_TOKEN,
        DATABASE_PASSWORD,
      ],
    };
  }

  try {
    await until(() => fleet.allReady, START_PATIENCE_MS);
    await configure(stage, plan);
    const rulesAreRead = (): boolean =>
      SUBREDDITS.every((name) =>
        stage.reddit.requests.some(({ path }) => path.toLowerCase().includes(`${name.toLowerCase()}/wiki/rules`)),
      );
    await until(rulesAreRead, START_PATIENCE_MS);
    await until(() => postgres.isIdle(), START_PATIENCE_MS, 500);

    say("The storm begins");
    weather.stormy = true;
    const clock = new StormClock(() => postgres.isBehind());
    const sown = sowings.map(async ({ atMs, sow }) => {
      await clock.reach(atMs);
      for (const plant of sow()) {
        plants.push(plant);
        void people.attendTo(plant);
      }
    });
    const [outages] = await Promise.all([wreakHavoc(plan, stage, fleet, postgres, clock), ...sown]).finally(() =>
      clock.stop(),
    );
    weather.stormy = false;

    say("The storm is over");
    const calmSince = Date.now();
    let busyAt = calmSince;
    // Polls bring work of which no job knows yet, so an idle queue alone ends the run only after a long while.
    const isDone = async (): Promise<boolean> => {
      if (!fleet.allReady || !(await postgres.isIdle())) {
        busyAt = Date.now();
        return false;
      }
      if (Date.now() - busyAt > LONGEST_LULL_MS) return true;
      if (people.busy > 0) return false;
      const breaches = judge(collect(outages), { timed: false });
      return ["nothing missed", "every deadline kept", "each appeal answered once", "the gap reported"].every(
        (one) => breaches[one]?.length === 0,
      );
    };
    const recoveryMs = await until(isDone, plan.patienceMs, 2000).then(
      () => Date.now() - calmSince,
      () => undefined,
    );
    const takeoverMs = plan.quick ? undefined : await timeTakeover(stage, fleet);
    const comments = plants.map(({ thing }) => thing.fullname).filter((id) => id.startsWith("t1_"));
    const unscored = await postgres.unscoredAmong(comments);
    const flood = [...Timeline.newestFirst([site.subreddit(FLOODED).comments])].map(({ fullname }) => fullname);
    const floodUnread = flood.length - (await postgres.storedAmong(flood));
    return { records: { ...collect(outages), takeoverMs, unscored }, weather, fleet, recoveryMs, floodUnread };
  } finally {
    people.leave();
    await fleet.stop();
    await stage.close();
    await postgres.stop();
    await rm(folder, { recursive: true, force: true });
  }
}

async function configure({ slack }: Sandboxes, plan: Plan): Promise<void> {
  for (const setting of settingsFor(plan)) {
    const { text } = await (await slack.command(`/config set ${setting} subreddit:all`)).reply(START_PATIENCE_MS);
    if (!text.includes("is now")) throw new Error(`The setting ${setting} was not taken: ${text}`);
  }
}
