import { setTimeout as sleep } from "node:timers/promises";
import { type Sandboxes, startSandboxes } from "../sandbox/sandboxes.ts";
import { spread } from "./figures.ts";
import { NOT_BACKFILLED, withRig } from "./rig.ts";
import { until } from "./service-process.ts";
import { Dice } from "./soak/dice.ts";

const USUAL_SIZES = [10, 15, 20];
const FLAGGED = 60;
/** No divisor of a round, so comments fall on every part of it. */
const FLAGGED_EVERY_MS = 930;
const PLAIN_PER_FLAGGED = 2;
const CLICKS = 10;
/** Assumed, since nobody has published what Devvit takes. Triggers are taken to come at once. */
const DELAYS = { callMs: 100, redisMs: 4 };

/** Through the connector, at Reddit's real limit. Arguments are numbers of subreddits. */
export async function connector(sizes: string[]): Promise<void> {
  for (const size of sizes.length > 0 ? sizes.map(Number) : USUAL_SIZES) {
    const stage = await startSandboxes({ connector: DELAYS });
    const subreddits = Array.from({ length: size }, (_, at) => `bench${at}`);
    const threads = layDownAPast(stage, subreddits);
    await withRig(stage, subreddits, async (rig) => {
      await rig.start();
      await rig.untilNone(NOT_BACKFILLED);
      for (const setting of ["channel.floodLimit 0", "modmail.enabled on"])
        await (await stage.slack.command(`/config set ${setting} subreddit:all`)).reply();
      const startedAt = Date.now();
      const [toCard, toReddit] = await timeCardsAndClicks(stage, threads);
      const requests = stage.gateway?.requests.filter(({ at }) => at >= startedAt) ?? [];
      const perSecond = (count: number): string => (count / ((Date.now() - startedAt) / 1000)).toFixed(1);
      const refused = requests.filter(({ status }) => status === 429).length;
      const calls = stage.reddit.requests.filter(({ at }) => at >= startedAt).length;
      console.log(`${size} subreddits\n  Comment to card: ${spread(toCard)}\n  Click to removal: ${spread(toReddit)}`);
      console.log(
        `  ${perSecond(requests.length)} requests a second, ${refused} refused; ${perSecond(calls)} calls by the app`,
      );
    });
  }
}

/** Gives each flagged author a poor score in one subreddit. Returns each subreddit's thread. */
function layDownAPast({ reddit: { site } }: Sandboxes, subreddits: string[]): string[] {
  const createdAt = new Date(Date.now() - 3_600_000);
  const threads = subreddits.map((subreddit) => {
    site.addSubreddit(subreddit);
    return site.post({ subreddit, author: "poster", title: "A thread", createdAt }).fullname;
  });
  for (let index = 0; index < FLAGGED * 5; index++) {
    const author = index % FLAGGED;
    const parent = threads[author % threads.length] ?? "";
    const { fullname } = site.comment({ parent, author: `author_${author}`, body: "Old", createdAt });
    site.moderate(fullname, "remove", "a_moderator", { at: createdAt });
  }
  return threads;
}

async function timeCardsAndClicks({ reddit, slack }: Sandboxes, threads: string[]): Promise<[number[], number[]]> {
  const dice = new Dice(1, "comments");
  const writtenAt = new Map<string, number>();
  const toCard: number[] = [];
  slack.onChange(({ text }, change) => {
    const at = writtenAt.get(/author_\d+/.exec(text)?.[0] ?? "");
    if (change === "posted" && at) toCard.push(Date.now() - at);
  });
  // In no order, since the subreddits are read in turn.
  const authors = Array.from({ length: FLAGGED }, (_, index) => ({ index, place: dice.between(0, 1) }));
  for (const { index } of authors.sort((a, b) => a.place - b.place)) {
    const parent = threads[index % threads.length] ?? "";
    writtenAt.set(reddit.site.comment({ parent, author: `author_${index}`, body: "New" }).author, Date.now());
    for (let count = 0; count < PLAIN_PER_FLAGGED; count++)
      reddit.site.comment({ parent: dice.pick(threads), author: `reader_${index}_${count}`, body: dice.words(20) });
    await sleep(FLAGGED_EVERY_MS);
  }
  await until(() => toCard.length === FLAGGED, 120_000);

  const removals = (): { at: number }[] => reddit.requests.filter(({ path }) => path === "/api/remove");
  const toReddit: number[] = [];
  for (const [index, { id }] of slack.messages().slice(0, CLICKS).entries()) {
    const clickedAt = Date.now();
    await slack.click(id, "Remove");
    await until(() => removals().length > index);
    toReddit.push((removals()[index]?.at ?? Number.NaN) - clickedAt);
  }
  return [toCard, toReddit];
}
