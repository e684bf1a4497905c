import { z } from "zod";
import { readAll, readBody, readPage } from "../answers.ts";
import { fullname } from "../fields.ts";
import { type PostSearch, type Posts, searchQueryOf } from "../posts.ts";
import { ITEMS_PER_REQUEST, type Item, type Priority } from "../reddit.ts";
import { RedditError } from "../reddit-error.ts";
import type { Connection, Parameters } from "./connection.ts";
import { segment } from "./parameters.ts";
import { itemShape } from "./shapes.ts";

const CONFLICT = 409;

/** A post's own pages are two listings: the post, and then what was asked for. */
const secondListing = z.tuple([z.unknown(), z.unknown()]).transform(([, listing]) => listing);
const submitted = z.object({ json: z.object({ data: z.object({ name: fullname }) }) });

export function postsApi(connection: Connection): Posts {
  const pageOfPost = async (page: string, postId: string, query: Parameters, priority: Priority): Promise<unknown> =>
    readBody(secondListing, await connection.get(`${page}/${segment(postId.slice(3))}`, query, priority));

  function results(search: PostSearch, paging: Parameters, priority: Priority): Promise<unknown> {
    if ("duplicatesOf" in search) return pageOfPost("duplicates", search.duplicatesOf, paging, priority);
    const { query: q, sort } = searchQueryOf(search);
    return connection.get("search", { q, sort, type: "link", ...paging }, priority);
  }

  return {
    find: (search, { from, priority }) =>
      readPage<Item>(itemShape, from, (after) => results(search, { limit: ITEMS_PER_REQUEST, after }, priority)),
    topComments: async (postId, limit, priority) =>
      readAll(itemShape, await pageOfPost("comments", postId, { sort: "top", depth: 1, limit }, priority)),
    async submit({ subreddit, title, text, url, nsfw, spoiler, flairId, flairText }, priority) {
      const content = url ? { kind: "link", url, text, resubmit: true } : { kind: "self", text };
      const form = { sr: subreddit, title, ...content, nsfw, spoiler, flair_id: flairId, flair_text: flairText };
      return submitted.safeParse(await connection.post("api/submit", form, priority)).data?.json.data.name;
    },
    async pin(id, priority) {
      await connection.post("api/set_subreddit_sticky", { id, state: true }, priority).catch((error: unknown) => {
        // It is there already.
        if (!(error instanceof RedditError && error.status === CONFLICT)) throw error;
      });
    },
  };
}
