import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { type Sandboxes, startSandboxes } from "../sandbox/sandboxes.ts";

export const SUBREDDIT = "bench";

/** The built `modroom start`, as a process with default settings, against the sandbox and its real rate limit. */
export async function withService<Prepared>(
  prepare: (stage: Sandboxes) => Prepared,
  run: (stage: Sandboxes, prepared: Prepared) => Promise<void>,
): Promise<void> {
  const stage = await startSandboxes();
  stage.reddit.site.addSubreddit(SUBREDDIT);
  const prepared = prepare(stage);
  const cwd = await mkdtemp(join(tmpdir(), "modroom-bench-"));
  const main = fileURLToPath(new URL("../src/cli/main.js", import.meta.url));
  const service = spawn(process.execPath, [main, "start"], {
    cwd,
    env: { ...stage.env, PATH: process.env.PATH, SUBREDDITS: SUBREDDIT },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const closed = once(service, "close");
  try {
    await until(() => stage.chats.every((chat) => chat.connected()));
    await run(stage, prepared);
  } finally {
    service.kill();
    await closed;
    await stage.close();
    await rm(cwd, { recursive: true });
  }
}

export async function until(holds: () => boolean | Promise<boolean>, patienceMs = 60_000, everyMs = 5): Promise<void> {
  for (const patientUntil = Date.now() + patienceMs; !(await holds()); await sleep(everyMs)) {
    if (Date.now() > patientUntil) throw new Error("The service did not respond in time");
  }
}
