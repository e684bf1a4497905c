import { setTimeout as sleep } from "node:timers/promises";
import { startSandboxes } from "../../sandbox/sandboxes.ts";
import { HOUR, SECOND } from "../../src/input/durations.ts";
import { NOT_BACKFILLED, withRig } from "../rig.ts";
import { BUSY, turnEverythingOn } from "./steady-load.ts";
import { Traffic } from "./traffic.ts";

const PATIENCE_MS = HOUR;

/** A first start under the `busy` load, until scores act everywhere. The argument is each subreddit's earlier comments. */
export async function coldStart([past = "50"]: string[]): Promise<void> {
  const stage = await startSandboxes();
  const traffic = new Traffic([stage.reddit.site], { ...BUSY, pastLength: 20, trolls: 27 });
  traffic.layDownAPast(Number(past));
  await withRig(stage, traffic.subreddits, async (rig) => {
    const startedAt = Date.now();
    const ended = new AbortController();
    const writing = traffic.run(BUSY.perMinute, PATIENCE_MS, undefined, ended.signal);
    await rig.start();
    await turnEverythingOn(stage, rig);
    const readyAfterS: number[] = [];
    for (; readyAfterS.length < BUSY.subreddits && Date.now() - startedAt < PATIENCE_MS; await sleep(SECOND)) {
      const ready = BUSY.subreddits - (await rig.value(NOT_BACKFILLED));
      while (readyAfterS.length < ready) readyAfterS.push(Math.round((Date.now() - startedAt) / SECOND));
    }
    ended.abort();
    await writing;
    const after = (count: number): string =>
      `${count} after ${readyAfterS[count - 1] ?? `over ${PATIENCE_MS / SECOND}`} s`;
    const refused = stage.reddit.requests.filter(({ status }) => status === 429).length;
    console.log(
      `With ${past} earlier comments each, subreddits whose scores act: ${[10, 50, 100].map(after).join(", ")}`,
    );
    console.log(`  ${stage.reddit.requests.length} requests, ${refused} answered with 429`);
  });
}
