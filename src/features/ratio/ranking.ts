import type { Line } from "../../chat/card.ts";
import { masked } from "../../pipeline/cards/masking.ts";
import type { Db } from "../../store/db/db.ts";
import { inForce } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { counting } from "../../text/counting.ts";
import { shorten } from "../../text/shorten.ts";
import { type PostFigures, postFigures } from "./post-figures.ts";
import { byRatio, CAUTION, describeRatio, describeShare, sumOf } from "./ratio.ts";
import { ratioSettings } from "./settings.ts";

const TOP_COUNT = 5;
const TITLE_LENGTH = 60;

/** The last day's posts and users with the most comments per upvote. It reads stored figures only. */
export async function rankingLines(db: Db, botName: string, subreddits: string[]): Promise<Line[]> {
  const stored = await loadStoredSettings(db);
  const fewest = new Map(subreddits.map((key) => [key, ratioSettings.valuesIn(inForce(stored, key)).minComments]));
  const fewestFor = ({ subreddit }: PostFigures): number => fewest.get(subreddit.toLowerCase()) ?? 0;
  const all = await postFigures(db, botName, { subreddits });
  const posts = all.filter(
    ({ official, removedBy, deleted, reactions }) => !official && !removedBy && !deleted && reactions !== null,
  );

  const byAuthor = new Map<string, PostFigures[]>();
  for (const post of posts) {
    const key = post.author?.toLowerCase();
    if (key) byAuthor.set(key, [...(byAuthor.get(key) ?? []), post]);
  }
  const topPosts = posts
    .filter((post) => post.comments >= fewestFor(post))
    .sort(byRatio)
    .slice(0, TOP_COUNT);
  const topUsers = [...byAuthor.values()]
    .map((own) => ({ ...sumOf(own), own }))
    .filter(({ comments, own }) => comments >= Math.min(...own.map(fewestFor)))
    .sort(byRatio)
    .slice(0, TOP_COUNT);
  if (topUsers.length === 0 && topPosts.length === 0)
    return [["No post or user has drawn enough comments (ratio.minComments) to be ranked."]];

  return [
    ...(topPosts.length > 0 ? [[{ bold: "Posts" }]] : []),
    ...topPosts.flatMap((post): Line[] => [
      [`${describeRatio(post)} · ${describeShare(post)}`],
      [
        { link: post.permalink, label: "Post" },
        ` in r/${post.subreddit}: ${shorten(masked(post, post.title ?? ""), TITLE_LENGTH)}`,
      ],
    ]),
    [{ bold: "Users" }],
    ...topUsers.map(
      ({ own, ...sum }): Line => [`u/${own[0]?.author} · ${counting(own.length, "post")} · ${describeRatio(sum)}`],
    ),
    [CAUTION],
  ];
}
