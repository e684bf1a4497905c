import { sql } from "kysely";
import type { Trial } from "../../pipeline/check.ts";
import { storeMeasurements } from "../../pipeline/judging/measurements.ts";
import type { Db } from "../../store/db/db.ts";
import { byRatio, canGetCard, isDogpiled, isVotedDown, type PostCounts, RATIO_CHECK } from "./ratio.ts";
import { type RatioSettings, ratioSettings } from "./settings.ts";

/** A reading that no other of its post matches in comments, ratio and unpopularity all at once. One without a share had a score of 0. */
type Peak = [comments: number, reactions: number, upvoteShare: number | null];

/** Stored as JSON. Any thresholds that one of a post's readings met are met by a peak. Older rows hold the last reading. */
export type RatioMeasurement = { peaks: Peak[] } | PostCounts;

function peaksOf(measured: RatioMeasurement): Peak[] {
  return "peaks" in measured ? measured.peaks : withReading([], measured);
}

export function withReading(peaks: Peak[], post: PostCounts): Peak[] {
  const { comments, reactions, upvoteShare } = post;
  if (reactions === null || (upvoteShare === null && !isVotedDown(post)) || comments === 0) return peaks;
  const reading: Peak = [comments, reactions, upvoteShare];
  if (peaks.some((peak) => covers(peak, reading))) return peaks;
  return [...peaks.filter((peak) => !covers(reading, peak)), reading];
}

export function wasEverDogpiled(measured: RatioMeasurement, settings: RatioSettings): boolean {
  return peaksOf(measured).some((peak) => isDogpiled(readingAt(peak), settings));
}

/** Adds each post's new reading to its stored peaks, unless the post could get no card at this moment. */
export async function addToPeaks(db: Db, readings: [string, PostCounts][]): Promise<void> {
  const posts = await db
    .selectFrom("items")
    .leftJoin("measurements", (join) => join.onRef("itemId", "=", "id").on("checkName", "=", RATIO_CHECK))
    .select(["id", "official", "locked", "removedBy", "deleted", sql<RatioMeasurement | null>`measured`.as("measured")])
    .where("id", "=", sql<string>`any(${readings.map(([id]) => id)})`)
    .execute();
  const byId = new Map(posts.map((post) => [post.id, post]));
  const measured = readings.map(([id, reading]): [string, RatioMeasurement] => {
    const post = byId.get(id);
    const earlier = post?.measured ? peaksOf(post.measured) : [];
    return [id, { peaks: post && canGetCard(post) ? withReading(earlier, reading) : earlier }];
  });
  await storeMeasurements(db, RATIO_CHECK, measured, { replacing: true });
}

function covers(a: Peak, b: Peak): boolean {
  const isAsUnpopular = a[2] === null || b[2] === null ? a[2] === b[2] : a[2] <= b[2];
  return a[0] >= b[0] && isAsUnpopular && byRatio(readingAt(a), readingAt(b)) <= 0;
}

function readingAt([comments, reactions, upvoteShare]: Peak): PostCounts {
  return { comments, reactions, upvoteShare, score: upvoteShare === null ? 0 : null };
}

export const RATIO_TRIALS = ["minComments", "threshold", "maxUpvoteRatio"].map((name): Trial => {
  const test: Trial["test"] = (settings) => {
    const values = ratioSettings.valuesIn(settings);
    return (measured) => wasEverDogpiled(measured as RatioMeasurement, values);
  };
  return { key: `ratio.${name}`, check: RATIO_CHECK, kind: "post", verb: "flagged", needs: "ratio.enabled", test };
});
