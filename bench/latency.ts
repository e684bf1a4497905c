import { setTimeout as sleep } from "node:timers/promises";
import type { Exchange } from "../sandbox/chat-driver.ts";
import type { Sandboxes } from "../sandbox/sandboxes.ts";
import { spread } from "./figures.ts";
import { SUBREDDIT, until, withService } from "./service-process.ts";

const COMMENTS = 40;
/** No divisor of the poll interval, so comments fall on every part of it. */
const COMMENT_EVERY_MS = 930;
const SLOW_REDDIT_MS = 10_000;

export function latency(): Promise<void> {
  return withService(giveAuthorsAPast, async (stage, thread) => {
    await timeCards(stage, thread);
    await timeClicks(stage);
  });
}

/** Returns the thread that they comment in. */
function giveAuthorsAPast({ reddit: { site } }: Sandboxes): string {
  const createdAt = new Date(Date.now() - 3_600_000);
  const parent = site.post({ subreddit: SUBREDDIT, author: "poster", title: "A thread", createdAt }).fullname;
  for (let index = 0; index < COMMENTS * 5; index++) {
    const { fullname } = site.comment({ parent, author: `author_${index % COMMENTS}`, body: "Old", createdAt });
    site.moderate(fullname, "remove", "a_moderator", { at: createdAt });
  }
  return parent;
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
  const exchanges: Exchange[] = [];
  for (let index = COMMENTS / 2; index < COMMENTS; index++) {
    for (const chat of chats) {
      const clicked = await chat.click(chat.messages()[index]?.id ?? "", "Modnote");
      exchanges.push(
        clicked,
        await (await clicked.openedDialog()).submit(),
        await chat.command(`/score nobody_${index}`),
      );
    }
  }
  const acknowledgements = exchanges.map(({ acknowledgedAfterMs }) => acknowledgedAfterMs);
  console.log(`Acknowledgement while Reddit takes 10 s: ${spread(acknowledgements)}`);

  // Stopping now would cut the replies off. They are counted together, since nothing ties a Slack reply to its dialog.
  reddit.faults.clear();
  const owed = exchanges.filter(({ dialog }) => !dialog).length;
  await until(() => exchanges.flatMap(({ replies }) => replies).length >= owed);
}
