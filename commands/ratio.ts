import type { Card } from "../src/chat/card.ts";
import { optional } from "../src/chat/command.ts";
import { postFigures } from "../src/features/ratio/post-figures.ts";
import { rankingLines } from "../src/features/ratio/ranking.ts";
import { CAUTION, describeRatio, describeShare } from "../src/features/ratio/ratio.ts";
import { trendLines, withSample } from "../src/features/ratio/trend.ts";
import { headingOf } from "../src/pipeline/cards/excerpt.ts";
import { type Context, defineCommand } from "../src/pipeline/feature.ts";
import type { ItemLink } from "../src/reddit/item-link.ts";
import { fetchLinkedItem } from "../src/store/items/linked-item.ts";
import { chooseSubreddit, watchedSubreddits } from "../src/store/subreddits/watch-list.ts";
import { linkOption, subredditOption } from "./options.ts";
import { maskedLikePost } from "./post-quote.ts";

export const ratio = defineCommand({
  name: "ratio",
  description: "Comments per upvote: of one post, or the highest of the last day",
  options: { link: optional(linkOption), subreddit: optional(subredditOption) },
  async run({ link, subreddit }, context) {
    if (link) return onePost(context, link);
    const { db } = context.store;
    const chosen = subreddit ? [await chooseSubreddit(db, subreddit)] : await watchedSubreddits(db);
    const keys = chosen.map(({ key }) => key);
    const body = await rankingLines(db, await context.reddit.botName(), keys);
    return { title: `Most comments per upvote in the last 24 hours${subreddit ? `, r/${chosen[0]?.name}` : ""}`, body };
  },
});

async function onePost({ store, reddit }: Context, link: ItemLink): Promise<Card> {
  const { db } = store;
  const linked = await fetchLinkedItem(store, reddit, link);
  const post = linked.kind === "post" ? linked : await fetchLinkedItem(store, reddit, { itemId: linked.postId });
  const trend = await db.selectFrom("postTrends").select("samples").where("postId", "=", post.id).executeTakeFirst();
  const quote = await maskedLikePost(reddit, post, post.title ?? "");
  const body = (await postFigures(db, await reddit.botName(), { ids: [post.id] })).flatMap((figures) => [
    [{ bold: `${describeRatio(figures)} · ${describeShare(figures)}` }],
    { quote },
    ...(trend ? trendLines(withSample(trend.samples, [Date.now(), figures.comments]), post.createdAt.getTime()) : []),
    [CAUTION],
  ]);
  return { ...headingOf(post), body };
}
