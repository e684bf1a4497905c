import type { SandboxResponse } from "../../loopback.ts";
import type { Comment, Post } from "../model.ts";
import { type Envelope, listingResponse } from "../wire/listing.ts";
import { thingJson } from "../wire/thing.ts";
import type { Call } from "./route.ts";

const MOST_COMMENTS = 500;
const DEEPEST = 10;

/**
 * As `CommentOrderer` in Reddit's archived source: it takes the newest of the comments whose parent it has taken,
 * up to the limit and ten levels deep. The children of kind `more`, which name the rest, are left out here.
 */
export function commentTree({ store, params }: Call, post: Post): SandboxResponse {
  const byParent = Map.groupBy(store.commentsOn(post), ({ parent }) => parent);
  const repliesTo = (fullname: string): Comment[] =>
    (byParent.get(fullname) ?? []).filter(
      ({ deleted, lagging, fullname }) => !lagging && (!deleted || byParent.has(fullname)),
    );
  const depths = new Map<Comment, number>();
  const candidates = repliesTo(post.fullname).map((comment) => ({ comment, depth: 0 }));
  while (depths.size < Math.min(Number(params.limit ?? 200), MOST_COMMENTS)) {
    const newest = candidates.pop();
    if (!newest) break;
    depths.set(newest.comment, newest.depth);
    const replies = newest.depth + 1 < DEEPEST ? repliesTo(newest.comment.fullname) : [];
    candidates.push(...replies.map((comment) => ({ comment, depth: newest.depth + 1 })));
    if (replies.length > 0) candidates.sort((a, b) => +a.comment.createdAt - +b.comment.createdAt);
  }
  const branch = (fullname: string): Envelope[] =>
    repliesTo(fullname)
      .filter((comment) => depths.has(comment))
      .reverse()
      .map((comment) => {
        const { kind, data } = thingJson(store, comment, "info");
        const replies = branch(comment.fullname);
        return {
          kind,
          data: {
            ...data,
            depth: depths.get(comment),
            replies: replies.length > 0 ? listingResponse(replies).body : "",
          },
        };
      });
  return listingResponse(branch(post.fullname));
}
