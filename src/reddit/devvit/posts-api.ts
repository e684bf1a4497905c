import { readBody } from "../answers.ts";
import { fullname } from "../fields.ts";
import { type Posts, searchQueryOf } from "../posts.ts";
import { ITEMS_PER_REQUEST } from "../reddit.ts";
import type { Installations, Write } from "./installations.ts";
import { type ItemReader, sightingsIn } from "./item-reader.ts";
import { pageFromAnywhere } from "./listings.ts";

export function postsApi(installations: Installations, reader: ItemReader, write: Write): Posts {
  return {
    find: (search, request) =>
      pageFromAnywhere(reader, request, (after) => {
        const paging = { after, size: ITEMS_PER_REQUEST };
        return "duplicatesOf" in search
          ? installations.readAnywhere("duplicates", { postId: search.duplicatesOf, ...paging }, request.priority)
          : installations.readAnywhere("search", { ...searchQueryOf(search), ...paging }, request.priority);
      }),
    async topComments(postId, size, priority) {
      const readAt = new Date();
      const { value, servedBy } = await installations.readAnywhere("topComments", { postId, size }, priority);
      return reader.complete(sightingsIn(value).entries, { servedBy, readAt, priority, log: [] });
    },
    async submit({ subreddit, title, text, url, nsfw, spoiler, flairId, flairText }, priority) {
      const post = { title, text, url, nsfw, spoiler, flairId, flairText };
      const id = readBody(fullname, await write(subreddit, "submit", post, priority));
      reader.remember(id, subreddit);
      return id;
    },
    async pin(postId, priority) {
      await write(await reader.subredditOf(postId, priority), "pinPost", { postId }, priority);
    },
  };
}
