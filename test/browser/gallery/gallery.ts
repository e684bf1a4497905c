import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SCENES } from "../../../dist/sandbox/demo/scenes/all-scenes.js";
import { REDDIT_MODERATOR, SUBREDDIT } from "../../../dist/sandbox/demo/stage.js";
import { startSandboxes } from "../../../dist/sandbox/sandboxes.js";
import { startService } from "../../../dist/src/app/service.js";
import { createLog } from "../../../dist/src/log.js";
import { readEnvironment } from "../../../dist/src/ops/startup/environment.js";
import { USUAL_PACE } from "../../../dist/src/pipeline/pace.js";
import { collectDecidedCards, collectOpenCards } from "./cards.ts";
import { Collection } from "./collection.ts";
import { collectButtonReplies, collectCommandReplies } from "./replies.ts";
import { shoot } from "./shoot.ts";

/** Has the real service make every kind of card and reply, and takes each at a phone's width, in both chats. */
export async function takeGallery(folder) {
  mkdirSync(folder, { recursive: true });
  await shoot(await collect(), folder);
}

async function collect() {
  const sandboxes = await startSandboxes({ rateLimit: 1_000_000 });
  const { site } = sandboxes.reddit;
  const subreddit = site.addSubreddit(SUBREDDIT, { moderators: [REDDIT_MODERATOR] });
  site.addSubreddit("ferns");
  site.addRemovalReason(SUBREDDIT, "Be kind", "Please criticise the care, not the person.");
  const stage = { ...sandboxes, subreddit, replySeconds: 6 };
  const scenes = SCENES.map((make) => make(stage));
  const dataDir = mkdtempSync(join(tmpdir(), "modroom-gallery-"));
  const environment = readEnvironment({ ...stage.env, SUBREDDITS: SUBREDDIT, MODROOM_DATA_DIR: dataDir });
  let service = { stop: async () => {} };
  try {
    service = await startService(environment, createLog([]).child({}, { level: "warn" }), {
      ...USUAL_PACE,
      pollMs: 500,
    });
    const collection = new Collection(stage);
    await Promise.all(scenes.map((scene) => scene.setUp?.()));
    await collection.set("channel.floodLimit 0 subreddit:all");
    const items = Object.fromEntries(scenes.map((scene) => [scene.label, scene.start(0).item]));
    await collectOpenCards(collection, stage);
    await collectButtonReplies(collection);
    await collectDecidedCards(collection, stage);
    await collectCommandReplies(collection, items);
    return collection.exhibits;
  } finally {
    await service.stop();
    await sandboxes.close();
    rmSync(dataDir, { recursive: true, force: true });
  }
}
