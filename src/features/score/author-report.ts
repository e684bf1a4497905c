import type { Card, Line } from "../../chat/card.ts";
import { MINUTE } from "../../input/durations.ts";
import type { Context } from "../../pipeline/feature.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { ensureHistory, UNAVAILABLE_BECAUSE } from "../../store/items/author-history.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import { behaviourLines, refreshAuthor } from "../ratio/index.ts";
import { currentScore } from "./past-comments.ts";
import { FEWEST_COMMENTS } from "./settings.ts";
import { describeScore, removedLinks, type UserScore } from "./user-score.ts";

/** Three requests at most, to find a user's comments here among those elsewhere. */
const PROFILE_DEPTH = 300;
const PROFILE_GOOD_FOR_MS = 10 * MINUTE;

export interface MeasuredScore {
  score: UserScore;
  /** Why their profile could not make up for too few comments. */
  gap?: string;
}

/** The answer to `/score`. When Reddit fails, it goes by what is stored. */
export async function authorReport(context: Context, author: string, subreddit: string): Promise<Card> {
  const { store, reddit } = context;
  const { db } = store;
  const stale = await refreshAuthor(store, reddit, author, subreddit).catch(causeOf);
  const { score, gap } = await measureScore(context, author, subreddit, { readProfile: true });
  // Without the bot's name, its own comments count among the others: a small error, and only in an outage.
  const behaviour = await behaviourLines(db, await reddit.botName().catch(() => ""), author, subreddit);
  return {
    title: `u/${author} in r/${subreddit}`,
    url: `${REDDIT_SITE}/user/${author}/`,
    body: [
      scoreHeadline(score, gap !== undefined),
      ...removedLinks(score, new Date(), "ago"),
      ...(gap ? [[`Their history is unavailable: ${gap}.`]] : []),
      ...(stale && behaviour.length > 0 ? [[`The votes below may be out of date: ${stale}.`]] : []),
      ...behaviour,
    ],
  };
}

/** The profile is read only if too few comments are stored. */
export async function measureScore(
  context: Context,
  author: string,
  subreddit: string,
  { readProfile }: { readProfile: boolean },
): Promise<MeasuredScore> {
  const { db } = context.store;
  const settings = await loadSettings(db, subreddit);
  const score = await currentScore(db, author, subreddit, settings);
  if (score.value !== undefined || !readProfile) return { score };
  const gap = await fillInFromProfile(context, author).catch(causeOf);
  return { score: await currentScore(db, author, subreddit, settings), gap };
}

export function scoreHeadline(score: UserScore, unavailable: boolean): Line {
  const { value, counted } = score;
  if (value !== undefined) return [{ bold: `User Score ${describeScore(score, value)}` }];
  const known = `${counted} of the ${FEWEST_COMMENTS} comments needed ${counted === 1 ? "is" : "are"} known here.`;
  return [{ bold: unavailable ? "User Score unavailable" : "No User Score yet" }, `: ${known}`];
}

/** Returns why that was not possible, if it was not. */
async function fillInFromProfile(context: Context, author: string): Promise<string | undefined> {
  const freshSince = new Date(Date.now() - PROFILE_GOOD_FOR_MS);
  const availability = await ensureHistory(context, author, {
    depth: PROFILE_DEPTH,
    freshSince,
    priority: "interactive",
  });
  return availability === "available" ? undefined : UNAVAILABLE_BECAUSE[availability];
}

function causeOf(error: unknown): string {
  if (error instanceof RedditError) return error.message;
  throw error;
}
