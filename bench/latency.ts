import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { type Sandboxes, startSandboxes } from "../sandbox/sandboxes.ts";
import { spread } from "./figures.ts";

const COMMENTS = 40;
/** No divisor of the poll interval, so comments fall on every part of it. */
const COMMENT_EVERY_MS = 930;
const SLOW_REDDIT_MS = 10_000;

/** The built `modroom start`, as a process with default settings, against the sandbox and its real rate limit. */
export async function latency(): Promise<void> {
  const stage = await startSandboxes();
  const { site } = stage.reddit;
  const createdAt = new Date(Date.now() - 3_600_000);
  site.addSubreddit("bench");
  const parent = site.post({ subreddit: "bench", author: "poster", title: "A thread", createdAt }).fullname;
  for (let index = 0; index < COMMENTS * 5; index++) {
    const { fullname } = site.comment({ parent, author: `author_${index % COMMENTS}`, body: "Old", createdAt });
    site.moderate(fullname, "remove", "a_moderator", { at: createdAt });
  }

  const folder = await mkdtemp(join(tmpdir(), "modroom-bench-"));
  const main = fileURLToPath(new URL("../src/cli/main.js", import.meta.url));
  const service = spawn(process.execPath, [main, "start"], {
    cwd: folder,
    env: {
      ...process.env,
      ...stage.env,
      SUBREDDITS: "bench",
      DATABASE_URL: "",
      MODROOM_DATA_DIR: folder,
      REDDIT_REFRESH_TOKEN: "",
    },
    stdio: ["ignore", "ignore", "inherit"],
  });
  try {
    await until(() => stage.chats.every((chat) => chat.connected()));
    await timeCards(stage, parent);
    await timeClicks(stage);
  } finally {
    service.kill();
    await once(service, "close");
    await stage.close();
    await rm(folder, { recursive: true });
  }
}

async function timeCards({ reddit, chats }: Sandboxes, parent: string): Promise<void> {
  const writtenAt = new Map<string, number>();
  const delays: number[] = [];
  for (const chat of chats) {
    chat.onChange(({ text }, change) => {
      if (change === "posted")
        delays.push(Date.now() - (writtenAt.get(/author_\d+/.exec(text)?.[0] ?? "") ?? Number.NaN));
    });
  }
  for (let index = 0; index < COMMENTS; index++) {
    writtenAt.set(reddit.site.comment({ parent, author: `author_${index}`, body: "New" }).author, Date.now());
    await sleep(COMMENT_EVERY_MS);
  }
  await until(() => delays.length === COMMENTS * chats.length);
  console.log(`Comment to card: ${spread(delays)}`);
}

async function timeClicks({ reddit, chats, discord, slack }: Sandboxes): Promise<void> {
  const removals = (): { at: number }[] => reddit.requests.filter(({ path }) => path === "/api/remove");
  const toReddit: number[] = [];
  for (let index = 0; index < COMMENTS / 2; index++) {
    const chat = index % 2 ? discord : slack;
    const clickedAt = Date.now();
    await chat.click(chat.messages()[index]?.id ?? "", "Remove");
    await until(() => removals().length > index);
    toReddit.push((removals()[index]?.at ?? Number.NaN) - clickedAt);
  }
  console.log(`Click to Reddit request: ${spread(toReddit)}`);

  reddit.faults.add({ match: /./, delayMs: SLOW_REDDIT_MS });
  const acknowledgements: number[] = [];
  for (let index = COMMENTS / 2; index < COMMENTS; index++) {
    for (const chat of chats) {
      const clicked = await chat.click(chat.messages()[index]?.id ?? "", "Modnote");
      const exchanges = [
        clicked,
        await (await clicked.openedDialog()).submit(),
        await chat.command(`/score nobody_${index}`),
      ];
      acknowledgements.push(...exchanges.map(({ acknowledgedAfterMs }) => acknowledgedAfterMs));
    }
  }
  console.log(`Acknowledgement while Reddit takes 10 s: ${spread(acknowledgements)}`);
}

async function until(holds: () => boolean): Promise<void> {
  for (const patientUntil = Date.now() + 60_000; !holds(); await sleep(5)) {
    if (Date.now() > patientUntil) throw new Error("The service did not respond within a minute");
  }
}
