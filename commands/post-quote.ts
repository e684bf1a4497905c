import { markOf, masked } from "../src/pipeline/cards/masking.ts";
import type { Item, Reddit } from "../src/reddit/reddit.ts";
import { RedditError } from "../src/reddit/reddit-error.ts";

/** A text about a post, as a reply may show it. A crosspost is adult or a spoiler if its original is. */
export async function maskedLikePost(reddit: Reddit, post: Item, text: string): Promise<string> {
  if (markOf(post) || !post.crosspostOf) return masked(post, text);
  const [original] = await reddit
    .current([post.crosspostOf], "interactive")
    .catch((error: unknown) => (error instanceof RedditError ? [] : Promise.reject(error)));
  return masked(original ?? post, text);
}
