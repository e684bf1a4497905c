import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startService } from "../../src/app/service.ts";
import { createLog } from "../../src/log.ts";
import { readEnvironment, secretsIn } from "../../src/ops/startup/environment.ts";
import { type Pace, USUAL_PACE } from "../../src/pipeline/pace.ts";
import { REQUEST_GAP_MS } from "../../src/reddit/devvit/request-queue.ts";
import { startSandboxes } from "../sandboxes.ts";
import { SCENES } from "./scenes/all-scenes.ts";
import { REDDIT_MODERATOR, type Scene, type Stage, SUBREDDIT } from "./stage.ts";
import { narrate, tellStory } from "./terminal.ts";
import { servePage } from "./web/server.ts";
import { Visit } from "./web/visit.ts";

/** A person needs time to type an answer; the terminal's story does not. */
const REPLY_SECONDS = { page: 20, terminal: 6 };

/** The demo polls eight times as often as a real deployment, on eight times the budget. */
const HASTE = 8;
const PACE: Pace = { ...USUAL_PACE, pollMs: USUAL_PACE.pollMs / HASTE, requestGapMs: REQUEST_GAP_MS / HASTE };

/** Runs the real service against the sandbox. It reads neither the environment nor `.env`, and leaves nothing behind. */
export async function demo(options: string[]): Promise<number> {
  const mode = options.includes("--terminal") ? "terminal" : "page";
  narrate(
    "This is a simulation: the real Modroom service, talking to stand-ins for Reddit, Discord and Slack on this machine.",
  );
  const dataDir = mkdtempSync(join(tmpdir(), "modroom-demo-"));
  process.on("exit", () => rmSync(dataDir, { recursive: true, force: true, maxRetries: 5 }));
  const interrupted = new Promise<void>((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
  });

  const stage = await buildStage(REPLY_SECONDS[mode], options.includes("--connector"));
  const scenes = SCENES.map((make) => make(stage));
  const variables = { ...stage.env, SUBREDDITS: SUBREDDIT, MODROOM_DATA_DIR: dataDir };
  const log = createLog(secretsIn(variables)).child({}, { level: "warn" });
  const service = await startService(readEnvironment(variables), log, PACE);

  const play = async (): Promise<void> => {
    await Promise.all(scenes.map((scene) => scene.setUp?.()));
    await (mode === "terminal" ? tellStory(stage, scenes) : hostPage(stage, scenes, interrupted));
  };
  try {
    await Promise.race([play(), interrupted]);
  } finally {
    await service.stop();
    await stage.close();
  }
  return 0;
}

async function buildStage(replySeconds: number, throughConnector: boolean): Promise<Stage> {
  if (throughConnector) narrate("Reddit is reached through the connector, which runs on the real Devvit SDK.");
  const connector = throughConnector ? { requestsPerSecond: 5 * HASTE } : undefined;
  const sandboxes = await startSandboxes({ rateLimit: 1000 * HASTE, connector });
  const { site } = sandboxes.reddit;
  const subreddit = site.addSubreddit(SUBREDDIT, { moderators: [REDDIT_MODERATOR] });
  site.addRemovalReason(SUBREDDIT, "Be kind", "Please criticise the care, not the person.");
  site.addRemovalReason(SUBREDDIT, "No advertising", "This is not the place to sell or promote things.");
  return { ...sandboxes, subreddit, replySeconds };
}

async function hostPage(stage: Stage, scenes: Scene[], until: Promise<void>): Promise<void> {
  const page = await servePage(new Visit(stage, scenes));
  console.log(
    `\n  Open ${page.url}\n\nCtrl-C ends it and deletes its data. No browser here? Add --terminal (with npm: -- --terminal).`,
  );
  // The sandbox records every request for the sake of tests, and a demo may be left running for days.
  const forgetting = setInterval(() => {
    for (const server of [stage.reddit, stage.gateway]) server?.requests.splice(0);
  }, 60_000);
  await until;
  clearInterval(forgetting);
  page.close();
}
