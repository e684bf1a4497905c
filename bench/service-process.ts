import { setTimeout as sleep } from "node:timers/promises";
import { type Sandboxes, startSandboxes } from "../sandbox/sandboxes.ts";
import { withRig } from "./rig.ts";

export const SUBREDDIT = "bench";

/** The built `modroom start`, as a process with default settings, against the sandbox and its real rate limit. */
export async function withService<Prepared>(
  prepare: (stage: Sandboxes) => Prepared,
  run: (stage: Sandboxes, prepared: Prepared) => Promise<void>,
): Promise<void> {
  const stage = await startSandboxes();
  stage.reddit.site.addSubreddit(SUBREDDIT);
  const prepared = prepare(stage);
  await withRig(stage, [SUBREDDIT], async (rig) => {
    await rig.start();
    await run(stage, prepared);
  });
}

export async function until(holds: () => boolean | Promise<boolean>, patienceMs = 60_000, everyMs = 5): Promise<void> {
  for (const patientUntil = Date.now() + patienceMs; !(await holds()); await sleep(everyMs)) {
    if (Date.now() > patientUntil) throw new Error("The service did not respond in time");
  }
}
