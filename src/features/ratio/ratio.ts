import type { Item } from "../../reddit/reddit.ts";
import { counting } from "../../text/counting.ts";
import type { RatioSettings } from "./settings.ts";

export const RATIO_CHECK = "ratio";

export const CAUTION = "These are signs to look at, not verdicts.";

export interface Engagement {
  /** By others than the author and the team's bots. */
  comments: number;
  /** Upvotes beyond the author's own, as far as a score shows them. Null if the score is hidden. */
  reactions: number | null;
}

export type PostCounts = Engagement & { upvoteShare: number | null; score?: number | null };

export function reactionsOf(score: number | null): number | null {
  return score === null ? null : Math.max(score - 1, 0);
}

/** Posts with a hidden score are left out of both sums, or they would inflate the ratio. */
export function sumOf(posts: readonly Engagement[]): Engagement {
  const known = posts.filter(({ reactions }) => reactions !== null);
  const comments = (known.length > 0 ? known : posts).reduce((sum, post) => sum + post.comments, 0);
  return { comments, reactions: known.length > 0 ? known.reduce((sum, post) => sum + (post.reactions ?? 0), 0) : null };
}

/** Comments without any upvote are over every threshold. A hidden score is over none. */
export function exceedsRatio({ comments, reactions }: Engagement, threshold: number): boolean {
  return reactions !== null && comments > 0 && (reactions === 0 || comments / reactions > threshold);
}

/** A score of 0 takes at least as many downvotes as upvotes. No other score tells a pile-on from a popular question. */
export function isVotedDown({ score }: PostCounts): boolean {
  return typeof score === "number" && score <= 0;
}

export function isDogpiled(post: PostCounts, settings: RatioSettings): boolean {
  if (post.upvoteShare === null) return isVotedDown(post) && post.comments >= 2 * settings.minComments;
  const unpopular = post.upvoteShare <= settings.maxUpvoteRatio;
  return unpopular && post.comments >= settings.minComments && exceedsRatio(post, settings.threshold);
}

export function canGetCard(post: Pick<Item, "official" | "locked" | "removedBy" | "deleted">): boolean {
  return !post.official && !post.locked && !post.removedBy && !post.deleted;
}

/** Highest ratio first, by cross-multiplying, so that nothing is divided by zero. */
export function byRatio(a: Engagement, b: Engagement): number {
  return b.comments * (a.reactions ?? 0) - a.comments * (b.reactions ?? 0) || b.comments - a.comments;
}

export function describeRatio({ comments, reactions }: Engagement): string {
  const counted = counting(comments, "comment");
  if (reactions === null) return `${counted}; the ratio is unavailable while the score is hidden`;
  if (reactions === 0) return `${counted}, no upvotes`;
  return `Ratio ${quotient(comments, reactions)} (${counted}, ${counting(reactions, "upvote")})`;
}

export function describeShare(post: PostCounts): string {
  if (post.upvoteShare !== null) return `${Math.round(post.upvoteShare * 100)}% upvoted`;
  return isVotedDown(post) ? "voted down to 0" : "upvoted share unavailable";
}

export function quotient(dividend: number, divisor: number): string {
  return String(Number((dividend / divisor).toFixed(2)));
}
