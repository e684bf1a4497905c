import { type Comment, context, reddit } from "@devvit/web/server";
import { z } from "zod";
import { readLog } from "../activity-log.ts";
import { advance, MOST_SKIPPED } from "../cursor.ts";
import { itemId, name, paging, postId, read } from "../operation.ts";
import { describe, fetchThings, firstPage, pageOfThings } from "../things.ts";

const LOG_BESIDE_ACTIVITY = 25;
const COMMENTS_OF_A_THREAD = 500;

const cursorShape = z.strictObject({
  log: z.string().max(50),
  upTo: z.int().min(0),
  skipped: z.array(z.tuple([z.int().min(1), z.number()])).max(MOST_SKIPPED),
});

async function modLog({ after, size }: { after?: string; size: number }): Promise<object> {
  const page = await firstPage(
    reddit.getModerationLog({ subredditName: context.subredditName, after, pageSize: size }),
  );
  return { ...page, children: page.children.map((entry) => ({ ...entry, target: { id: entry.target?.id } })) };
}

/** With the replies that came along. Asking for the rest would cost a call for each branch. */
function withReplies(comments: Comment[]): Comment[] {
  return comments.flatMap((comment) => [comment, ...withReplies(comment.replies.children)]);
}

export const LISTINGS = {
  /** What has happened since a cursor, with each item as it is now. */
  activity: read({ cursor: cursorShape.optional(), since: z.number(), withLog: z.boolean() }, async (input) => {
    const { from, upTo, entries, more, gap } = await readLog(input.cursor, input.since);
    const things = await fetchThings(entries.flatMap(({ id }) => id ?? []));
    const [described, log] = await Promise.all([
      describe(things),
      input.withLog || entries.some(({ kind }) => kind === "moderated")
        ? // If it fails, the items still come, and Modroom asks for it by itself.
          modLog({ size: LOG_BESIDE_ACTIVITY }).catch(() => undefined)
        : undefined,
    ]);
    // A trigger can be quicker than the item that it tells of. A deleted one may never show again.
    const shown = entries.filter(
      ({ id, kind }) => !id || kind === "deleted" || things.some((thing) => thing.id === id),
    );
    const cursor = advance(from, upTo, new Set(shown.map(({ number }) => number)), Date.now());
    return { cursor, entries: shown, things: described, log, more, gap };
  }),
  modLog: read(paging, modLog),
  newPosts: read(paging, ({ after, size }) =>
    pageOfThings(reddit.getNewPosts({ subredditName: context.subredditName, after, pageSize: size })),
  ),
  modQueue: read(paging, ({ after, size }) =>
    pageOfThings(reddit.getModQueue({ subreddit: context.subredditName, type: "all", after, limit: size })),
  ),
  edited: read(paging, ({ after, size }) =>
    pageOfThings(reddit.getEdited({ subreddit: context.subredditName, type: "all", after, limit: size })),
  ),
  thread: read({ postId }, async ({ postId }) => {
    const { children } = await firstPage(reddit.getComments({ postId, sort: "new", pageSize: COMMENTS_OF_A_THREAD }));
    return describe(withReplies(children));
  }),
  topComments: read({ postId, size: paging.size }, async ({ postId, size }) =>
    describe((await firstPage(reddit.getComments({ postId, sort: "top", depth: 1, pageSize: size }))).children),
  ),
  items: read({ ids: z.array(itemId).max(100) }, async ({ ids }) => describe(await fetchThings(ids))),
  history: read({ username: name, ...paging }, ({ username, after, size }) =>
    pageOfThings(reddit.getCommentsAndPostsByUser({ username, sort: "new", after, pageSize: size })),
  ),
  search: read({ query: z.string().max(512), sort: z.enum(["relevance", "top"]), ...paging }, ({ size, ...search }) =>
    pageOfThings(reddit.searchPosts({ ...search, subredditName: "all", pageSize: size })),
  ),
  duplicates: read({ postId, ...paging }, ({ postId, after, size }) =>
    pageOfThings(reddit.getDuplicatesForPost({ postId, after, pageSize: size })),
  ),
};
