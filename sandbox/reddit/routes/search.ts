import type { SandboxResponse } from "../../loopback.ts";
import type { Post, Thing } from "../model.ts";
import { cutPage } from "../paging.ts";
import type { Store } from "../store.ts";
import { httpError } from "../wire/errors.ts";
import { listingResponse } from "../wire/listing.ts";
import { thingJson } from "../wire/thing.ts";
import { commentTree } from "./comment-tree.ts";
import type { Call, Route } from "./route.ts";

export const searchRoutes: Route[] = [
  { method: "GET", path: /^\/search$/, scope: "read", answer: search },
  { method: "GET", path: /^\/duplicates\/([^/]+)$/, scope: "read", answer: besidePost(duplicates) },
  { method: "GET", path: /^\/comments\/([^/]+)$/, scope: "read", answer: besidePost(comments) },
];

/** Reddit does not publish how it matches and ranks. Here a title must hold at least half of the words. */
function search(call: Call): SandboxResponse {
  const { q = "", sort } = call.params;
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const words = wordsOf(q);
  const relevance = ({ url, title }: Post): number =>
    q.startsWith("url:")
      ? Number(url?.includes(q.slice(4)) ?? false)
      : words.filter((word) => wordsOf(title).includes(word)).length / words.length;
  const found = publicPosts(call.store).filter((post) => relevance(post) >= 0.5);
  return page(
    call,
    found.sort((a, b) => (sort === "top" ? b.score - a.score : relevance(b) - relevance(a))),
  );
}

/** Other posts of the same address, and crossposts. */
function duplicates(call: Call, post: Post): SandboxResponse {
  const isCopy = (other: Post): boolean =>
    other !== post && (other.crosspostOf === post || (post.url !== null && other.url === post.url));
  return page(
    call,
    publicPosts(call.store)
      .filter(isCopy)
      .sort((a, b) => b.commentCount - a.commentCount),
  );
}

/** Only `sort=top` with `depth=1` is served, and `sort=new`. */
function comments(call: Call, post: Post): SandboxResponse {
  const { sort, depth } = call.params;
  if (sort === "new" && !depth) return commentTree(call, post);
  return sort === "top" && depth === "1" ? directReplies(call, post) : httpError(501);
}

/** What the limit cuts off is named in a last child of kind `more`. */
function directReplies({ store, params }: Call, post: Post): SandboxResponse {
  const replies = store
    .commentsOn(post)
    .filter(({ parent, deleted, removedBy }) => parent === post.fullname && !deleted && removedBy === null)
    .sort((a, b) => b.score - a.score);
  const rest = replies.splice(Number(params.limit ?? 200)).map(({ id }) => id);
  const more = { kind: "more", data: { count: rest.length, name: `t1_${rest[0]}`, id: rest[0], children: rest } };
  return listingResponse([...replies.map((reply) => thingJson(store, reply, "info")), ...(rest[0] ? [more] : [])]);
}

/** These pages are two listings, of which the first holds the post. */
function besidePost(answer: (call: Call, post: Post) => SandboxResponse): Route["answer"] {
  return (call, id) => {
    const post = call.store.findThing(`t3_${id}`);
    if (post?.kind !== "t3") return httpError(404);
    if (call.store.subreddit(post.subreddit).isPrivate) return httpError(403);
    const second = answer(call, post);
    const first = listingResponse([thingJson(call.store, post, "info")]);
    return second.status === 200 ? { status: 200, body: [first.body, second.body] } : second;
  };
}

function publicPosts(store: Store): Post[] {
  return store
    .allPosts()
    .filter(
      ({ deleted, removedBy, subreddit }) => !deleted && removedBy === null && !store.subreddit(subreddit).isPrivate,
    );
}

function page({ store, params }: Call, things: Thing[]): SandboxResponse {
  const { items, after } = cutPage(things, (thing) => thing.fullname, params);
  return listingResponse(
    items.map((thing) => thingJson(store, thing, "subreddit")),
    after,
  );
}
