import type { Line } from "../../chat/card.ts";
import { dotted } from "../../chat/card.ts";
import { roughDuration } from "../../input/durations.ts";
import { sameName } from "../../input/names.ts";
import type { Actor, Outcome } from "../../pipeline/cases/events.ts";
import { FEWEST_COMMENTS } from "./settings.ts";

export const SCORE_CHECK = "score";

const MOST_LINKS = 5;

export interface PastComment {
  permalink: string;
  createdAt: Date;
  /** Latest first. */
  verdicts: { outcome: Outcome; actor: Actor; undo: boolean }[];
  /** From the comment itself, for what the mod log does not reach or does not record. */
  removedBy: string | null;
  /** It is in the mod queue. */
  queued: boolean;
}

export interface UserScore {
  counted: number;
  /** Latest first. */
  removed: PastComment[];
  /** How many of those a filter holds, with nobody having reviewed them yet. */
  held: number;
  /** Undefined with too few comments. */
  value: number | undefined;
}

export function userScore(comments: readonly PastComment[], ignoredMods: readonly string[]): UserScore {
  const removed = comments.filter((comment) => countsAsRemoved(comment, ignoredMods));
  const counted = comments.length;
  const held = removed.filter(({ queued, verdicts }) => queued && (verdicts[0]?.actor.kind ?? "filter") === "filter");
  return { counted, removed, held: held.length, value: scoreOf(removed.length, counted) };
}

export function scoreOf(removed: number, counted: number): number | undefined {
  return counted < FEWEST_COMMENTS ? undefined : removed / counted;
}

function countsAsRemoved({ verdicts, removedBy }: PastComment, ignoredMods: readonly string[]): boolean {
  const ignored = (name: string): boolean => ignoredMods.some((moderator) => sameName(moderator, name));
  if (verdicts.length === 0) return removedBy !== null && !ignored(removedBy);
  // An Undo that removes the comment again is no judgement of its own. It only cancels the one before it.
  const cancels = (index: number): boolean => verdicts[index]?.undo === true && verdicts[index].outcome === "removed";
  const latest = verdicts.find(({ actor }, index) => {
    if (cancels(index) || cancels(index - 1)) return false;
    // If the score's own removals fed it, nobody could ever recover.
    if (actor.kind === "check") return !isByScore(actor);
    // Its removal also ends a filter's hold, which nobody has reviewed either.
    if (actor.kind === "filter" && isByScore(verdicts[index - 1]?.actor)) return false;
    return actor.kind === "chat" || !ignored(actor.name);
  });
  return latest?.outcome === "removed";
}

function isByScore(actor: Actor | undefined): boolean {
  return actor?.kind === "check" && (actor.name === SCORE_CHECK || actor.fromRemovals === true);
}

export function describeScore({ counted, removed }: UserScore, value: number): string {
  return `${value.toFixed(2)} (${removed.length} of ${counted} recent comments removed)`;
}

/** Each link is named by the comment's age at `time`, and `relative` says so: "ago", "earlier". */
export function removedLinks({ removed }: UserScore, time: Date, relative: string): Line[] {
  if (removed.length === 0) return [];
  const links = removed.slice(0, MOST_LINKS).map(({ permalink, createdAt }) => ({
    link: permalink,
    label: `${roughDuration(time.getTime() - createdAt.getTime())} ${relative}`,
  }));
  const more = removed.length > MOST_LINKS ? ` and ${removed.length - MOST_LINKS} more` : "";
  return [["Their removed comments: ", ...dotted(links), more]];
}
