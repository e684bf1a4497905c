import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { USUAL_PACE } from "../../src/intake/intake.ts";
import { createLog } from "../../src/log.ts";
import { startService } from "../../src/service.ts";
import { readEnvironment, secretsIn } from "../../src/startup/environment.ts";
import { startSandboxes } from "../sandboxes.ts";
import { dogpileScene } from "./dogpile-scene.ts";
import { explanationScene } from "./explanation-scene.ts";
import { campaignScene, repeatScene } from "./repeat-scenes.ts";
import { rulesScene } from "./rules-scene.ts";
import { scoreScene } from "./score-scene.ts";
import { REDDIT_MODERATOR, type Scene, SUBREDDIT, showReply } from "./stage.ts";
import { narrate } from "./terminal.ts";

const SCENES: Scene[] = [scoreScene, repeatScene, campaignScene, explanationScene, dogpileScene, rulesScene];

/** Plays the scenes against the real service. It reads neither the environment nor `.env`, and leaves nothing behind. */
export async function demo(): Promise<number> {
  narrate(
    "This is a simulation: the real Modroom service, talking to stand-ins for Reddit, Discord and Slack on this machine.",
  );
  const dataDir = mkdtempSync(join(tmpdir(), "modroom-demo-"));
  process.on("exit", () => rmSync(dataDir, { recursive: true, force: true, maxRetries: 5 }));
  const interrupted = new Promise<void>((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => resolve());
  });

  // The demo polls eight times as often as a real deployment, on eight times the budget.
  const stage = await startSandboxes({ rateLimit: 8000 });
  stage.reddit.site.addSubreddit(SUBREDDIT, { moderators: [REDDIT_MODERATOR] });
  const stories = SCENES.map((scene) => scene(stage));
  const variables = { ...stage.env, SUBREDDITS: SUBREDDIT, MODROOM_DATA_DIR: dataDir };
  const log = createLog(secretsIn(variables)).child({}, { level: "warn" });
  const service = await startService(readEnvironment(variables), log, { ...USUAL_PACE, pollMs: 500 });

  const play = async (): Promise<void> => {
    for (const story of stories) await story();
    narrate("And how is Modroom itself doing?");
    await showReply(stage.discord, "/modroom status");
    narrate("That is the demo. README.md says how to connect the real services.");
  };
  try {
    await Promise.race([play(), interrupted]);
  } finally {
    await service.stop();
    await stage.close();
  }
  return 0;
}
