import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type Reddit, redditNow } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { hasPermission, PERMISSION_NAMES, readRoster } from "../../store/subreddits/roster.ts";
import { PEOPLE_STEPS } from "./people-steps.ts";
import { POST_STEPS } from "./post-steps.ts";
import type { Results } from "./results.ts";
import { type Cleanup, NOW, type Stage, type Step, Unexpected } from "./stage.ts";
import { SUBREDDIT_STEPS } from "./subreddit-steps.ts";
import { triggerSteps } from "./trigger-steps.ts";

export type RedditRehearsal = Pick<Stage, "reddit" | "subreddit" | "testAccount" | "patienceMs"> & {
  signal: AbortSignal;
};

const CLEANUP_TRIES = 3;

/** Takes every step and then takes back what it can, whatever happened. Returns what is left for a person to do. */
export async function rehearseOnReddit(rehearsal: RedditRehearsal, results: Results): Promise<string[]> {
  const { reddit, subreddit, signal } = rehearsal;
  const seat = await takeSeat(reddit, subreddit, results);
  if (!seat) return [];
  const mark = randomUUID().slice(0, 8);
  const stage: Stage = { ...rehearsal, bot: seat.bot, mark, startedAt: redditNow(), made: {}, cleanups: [] };

  for (const { name, needs, permissions = [], run } of stepsFor(reddit)) {
    if (signal.aborted) break;
    const lacking = permissions.find((permission) => !hasPermission(seat.granted, permission));
    if (needs && reddit.lacks.includes(needs)) results.skip(name, `this route lacks ${needs}`);
    else if (lacking) results.skip(name, `the bot lacks ${PERMISSION_NAMES[lacking]}`);
    else await results.attempt(name, () => run(stage));
  }
  const untested = reddit.lacks.filter((lack) => stepsFor(reddit).every(({ needs }) => needs !== lack));
  if (untested.length > 0) results.skip("Whatever else this route lacks", untested.join(", "));

  const byHand: string[] = [];
  for (const cleanup of stage.cleanups.toReversed()) {
    const done = await results.attempt(cleanup.name, () => persist(cleanup, { ...stage, signal: undefined }));
    if (!done) byHand.push(cleanup.byHand);
  }
  return byHand;
}

/** The people come last, so that a ban lasts only moments. */
function stepsFor({ activity }: Reddit): Step[] {
  return [...POST_STEPS, ...(activity ? triggerSteps(activity) : []), ...SUBREDDIT_STEPS, ...PEOPLE_STEPS];
}

/** Nothing is written in a subreddit that the bot does not moderate. */
async function takeSeat(
  reddit: Reddit,
  subreddit: string,
  results: Results,
): Promise<{ bot: string; granted: string[] } | undefined> {
  let seat: { bot: string; granted: string[] } | undefined;
  await results.attempt("Log in, and find the bot among the moderators", async () => {
    const roster = await readRoster(reddit, subreddit, NOW);
    if ("lostReason" in roster)
      throw new Unexpected("the bot does not moderate the subreddit", { cause: new Error(roster.lostReason) });
    seat = { bot: await reddit.botName(), granted: roster.botPermissions };
  });
  return seat;
}

/** Every cleanup is safe to repeat. */
async function persist(cleanup: Cleanup, stage: Stage, tries = CLEANUP_TRIES): Promise<void> {
  try {
    await cleanup.run(stage);
  } catch (error) {
    if (!(error instanceof RedditError && error.transient) || tries === 1) throw error;
    await sleep(Math.min(stage.patienceMs, error.retryAfterMs || stage.patienceMs / 10));
    await persist(cleanup, stage, tries - 1);
  }
}
