import type { Card, Line } from "../../chat/card.ts";
import type { Context } from "../../chat/command.ts";
import { ensureHistory, UNAVAILABLE_BECAUSE } from "../../items/author-history.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { valuesOf } from "../../settings/section.ts";
import { loadSettings } from "../../settings/stored-settings.ts";
import { pastComments } from "./past-comments.ts";
import { FEWEST_COMMENTS, scoreSettings } from "./settings.ts";
import { describeScore, removedLinks, type UserScore, userScore } from "./user-score.ts";

/** Three requests at most, to find a user's comments here among those elsewhere. */
const PROFILE_DEPTH = 300;
const PROFILE_FRESH_MS = 600_000;

/** The answer to `/score` and to the Score button. */
export async function scoreReply(context: Context, author: string, subreddit: string): Promise<Card> {
  const { db } = context.store;
  const { window, ignoredMods } = valuesOf(scoreSettings, await loadSettings(db, subreddit));
  const measure = async (): Promise<UserScore> =>
    userScore(await pastComments(db, { author, subreddit, limit: window }), ignoredMods);

  let score = await measure();
  let gap: string | undefined;
  if (score.value === undefined) {
    gap = await fillInFromProfile(context, author);
    score = await measure();
  }
  const { value, counted } = score;
  const known = `${counted} of the ${FEWEST_COMMENTS} comments needed ${counted === 1 ? "is" : "are"} known here.`;
  const headline: Line =
    value === undefined
      ? [{ bold: gap ? "User Score unavailable" : "No User Score yet" }, `: ${known}`]
      : [{ bold: `User Score ${describeScore(score, value)}` }];
  return {
    title: `u/${author} in r/${subreddit}`,
    url: `https://www.reddit.com/user/${author}/`,
    body: [
      headline,
      ...removedLinks(score, new Date(), "ago"),
      ...(gap ? [[`Their history is unavailable: ${gap}.`]] : []),
    ],
  };
}

/** Returns why that was not possible, if it was not. */
async function fillInFromProfile(context: Context, author: string): Promise<string | undefined> {
  const need = {
    depth: PROFILE_DEPTH,
    freshSince: new Date(Date.now() - PROFILE_FRESH_MS),
    priority: "interactive",
  } as const;
  try {
    const availability = await ensureHistory(context, author, need);
    return availability === "available" ? undefined : UNAVAILABLE_BECAUSE[availability];
  } catch (error) {
    if (error instanceof RedditError) return error.message;
    throw error;
  }
}
