import { setTimeout as sleep } from "node:timers/promises";
import { type RecordedRequest, startRedditSandbox } from "../../sandbox/reddit/server.ts";
import { type Sandboxes, startSandboxes } from "../../sandbox/sandboxes.ts";
import { MINUTE, SECOND } from "../../src/input/durations.ts";
import { spread } from "../figures.ts";
import { NOT_BACKFILLED, type Rig, withRig } from "../rig.ts";
import { Baseline } from "./baseline.ts";
import {
  delaysOf,
  reportCoverage,
  reportEdits,
  reportMail,
  reportPlants,
  reportRequests,
  reportRulesAndMail,
  reportYoungByWindow,
  WINDOW_MS,
} from "./reports.ts";
import { PLANTS, type Plant, Traffic } from "./traffic.ts";
import { putRulesInForce } from "./typical-rules.ts";

export interface Load {
  subreddits: number;
  perMinute: number;
  authors: number;
  warmUpMs: number;
  plantEveryMs: number;
}

export const BUSY: Load = { subreddits: 100, perMinute: 3000, authors: 20_000, warmUpMs: MINUTE, plantEveryMs: 3700 };

/** One whole window of Reddit's request limit. MINUTES sets another length. */
const MEASURED_MS = Number(process.env.MINUTES ?? 10) * MINUTE;
/** Time for both bots to finish with the last items. */
const TAIL_MS = 35 * SECOND;
const CLICK_EVERY_MS = 7 * SECOND;

const HEAP_EVERY_MS = 5 * MINUTE;

export const calm = (options: string[]): Promise<void> =>
  underLoad({ subreddits: 10, perMinute: 100, authors: 2000, warmUpMs: 10 * SECOND, plantEveryMs: 6100 }, options);

export const busy = (options: string[]): Promise<void> => underLoad(BUSY, options);

/**
 * With the option `bare`, there are no rules and modmail is off. With `baseline`, that gets a Reddit of its own, with
 * the same request limit and the same traffic.
 */
async function underLoad(load: Load, options: string[]): Promise<void> {
  const { subreddits, perMinute, authors, warmUpMs, plantEveryMs } = load;
  const unknown = options.find((option) => !["bare", "baseline"].includes(option));
  if (unknown) throw new Error(`"${unknown}" is no benchmark, and the options are bare and baseline`);
  const stage = await startSandboxes();
  const mirror = options.includes("baseline") ? await startRedditSandbox() : undefined;
  const sites = [stage.reddit.site, ...(mirror ? [mirror.site] : [])];
  const trolls = Math.ceil(MEASURED_MS / plantEveryMs / Object.keys(PLANTS).length);
  const traffic = new Traffic(sites, { subreddits, authors, pastLength: 20, trolls });
  const cardedAt = new Map<string, number>();
  stage.discord.onChange(({ text }) => {
    const author = /Question \d+/.exec(text)?.[0] ?? /by u\/(\w+)/.exec(text)?.[1] ?? "";
    if (!cardedAt.has(author)) cardedAt.set(author, Date.now());
  });

  await withRig(stage, traffic.subreddits, async (rig) => {
    await rig.start();
    // More is planted than a channel would be asked to carry.
    await (await stage.discord.command("/config set channel.floodLimit 0 subreddit:all")).reply();
    await rig.untilNone(NOT_BACKFILLED);
    if (!options.includes("bare")) await turnEverythingOn(stage, rig);
    const baseline = mirror && new Baseline(mirror);
    await baseline?.start(traffic.subreddits);
    await traffic.run(perMinute, warmUpMs);

    const [from, before, judgedBefore] = [Date.now(), { ...traffic.written }, baseline?.judged ?? 0];
    const [, clicks, memory, heap] = await Promise.all([
      traffic.run(perMinute, MEASURED_MS, plantEveryMs),
      timeClicks(stage),
      sampleMemory(rig),
      sampleHeap(rig),
    ]);
    const [to, written, judged] = [Date.now(), { ...traffic.written }, (baseline?.judged ?? 0) - judgedBefore];
    await traffic.run(perMinute, TAIL_MS);
    baseline?.stop();

    const inWindow = ({ at }: RecordedRequest): boolean => at >= from && at < to;
    const [posts, comments] = [written.posts - before.posts, written.comments - before.comments];
    const ours = stage.reddit.requests.filter(inWindow);
    console.log(
      `${subreddits} subreddits, ${posts} posts and ${comments} comments in ${MEASURED_MS / MINUTE} minutes, ${traffic.texts}`,
    );
    await sleep(45 * SECOND);
    await reportCoverage(rig, traffic);
    await reportEdits(rig, traffic, stage);
    reportRequests("Modroom", ours, posts, comments);
    reportPlants(traffic.plants, cardedAt);
    if (!options.includes("bare")) await reportRulesAndMail(rig, traffic, cardedAt);
    const answeredAt = ({ subreddit, writtenAt }: Plant): number =>
      stage.reddit.requests.find(
        ({ at, path }) => at >= writtenAt && new RegExp(`\\b${subreddit}\\b.*/comments`).test(path),
      )?.at ?? Number.NaN;
    const sinceAnswer = (plants: Plant[]): string =>
      spread(plants.flatMap((plant) => (cardedAt.get(plant.author) ?? Number.NaN) - answeredAt(plant) || []));
    console.log(`  Any plant, from its creation to its card: ${spread(delaysOf(traffic.plants, cardedAt))}`);
    console.log(`  From the poll's answer to the card: ${sinceAnswer(traffic.plants)}`);
    console.log(
      `  The same for those that need no history: ${sinceAnswer(traffic.plants.filter(({ kind }) => kind === "troll"))}`,
    );
    for (const [button, delays] of Object.entries(clicks))
      console.log(`  From a click on ${button} to Reddit's receiving that: ${spread(delays)}`);
    console.log(`  Memory, the most in each minute: ${memory.join(", ")} MB`);
    console.log(`  Heap after collection, every ${HEAP_EVERY_MS / MINUTE} minutes: ${heap.join(", ")} MB`);
    if (MEASURED_MS > WINDOW_MS) {
      reportYoungByWindow(traffic.plants, cardedAt, from);
      // The first window also pays for the backfill.
      console.log("After the first ten minutes");
      const later = traffic.plants.filter(({ writtenAt }) => writtenAt >= from + WINDOW_MS);
      reportPlants(later, cardedAt);
      console.log(
        `  From the poll's answer to a score's card: ${sinceAnswer(later.filter(({ kind }) => kind === "troll"))}`,
      );
      if (!options.includes("bare"))
        reportMail(
          [...traffic.mail].filter(([, at]) => at >= from + WINDOW_MS),
          cardedAt,
        );
    }
    if (mirror && baseline) {
      reportRequests("Baseline", mirror.requests.filter(inWindow), posts, comments);
      console.log(`  Judged ${judged} items`);
      reportPlants(
        traffic.plants.filter(({ kind }) => kind !== "troll"),
        baseline.caught,
      );
    }
    await rig.stop();
    console.log(`Restart until ready: ${await rig.start()} ms`);
  });
  await mirror?.close();
}

export async function turnEverythingOn({ discord }: Sandboxes, rig: Rig): Promise<void> {
  await (await discord.command("/config set modmail.enabled on subreddit:all")).reply();
  await putRulesInForce(rig);
}

async function timeClicks({ reddit, discord }: Sandboxes): Promise<Record<"Approve" | "Remove", number[]>> {
  const delays = { Approve: [] as number[], Remove: [] as number[] };
  for (const endsAt = Date.now() + MEASURED_MS - CLICK_EVERY_MS; Date.now() < endsAt; await sleep(CLICK_EVERY_MS)) {
    const button = delays.Approve.length > delays.Remove.length ? "Remove" : "Approve";
    const card = discord.messages().findLast(({ buttons }) => buttons.includes(button));
    if (!card) continue;
    const [clickedAt, earlier] = [Date.now(), reddit.requests.length];
    const request = (): RecordedRequest | undefined =>
      reddit.requests.slice(earlier).find(({ path }) => path === `/api/${button.toLowerCase()}`);
    await discord.click(card.id, button);
    while (!request() && Date.now() - clickedAt < CLICK_EVERY_MS) await sleep(20);
    delays[button].push((request()?.at ?? Number.POSITIVE_INFINITY) - clickedAt);
  }
  return delays;
}

async function sampleMemory(rig: Rig): Promise<number[]> {
  const most: number[] = [];
  for (const startedAt = Date.now(); Date.now() - startedAt < MEASURED_MS; await sleep(SECOND)) {
    const minute = Math.floor((Date.now() - startedAt) / MINUTE);
    most[minute] = Math.max(most[minute] ?? 0, Math.round(rig.memoryMb()));
  }
  return most;
}

async function sampleHeap(rig: Rig): Promise<string[]> {
  const sizes = [(await rig.heapMb()).toFixed(1)];
  for (let atMs = HEAP_EVERY_MS; atMs <= MEASURED_MS; atMs += HEAP_EVERY_MS) {
    await sleep(HEAP_EVERY_MS);
    sizes.push((await rig.heapMb()).toFixed(1));
  }
  return sizes;
}
