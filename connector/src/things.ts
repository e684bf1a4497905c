import { type Comment, context, type Listing, type Post, reddit } from "@devvit/web/server";
import { Refused } from "./operation.ts";

export type Thing = Post | Comment;
type ThingId = Thing["id"];

const PER_CALL = 100;
const SIDE_BY_SIDE = 10;

export function isPost(thing: Thing): thing is Post {
  return thing.id.startsWith("t3_");
}

export function isHere(subreddit: string | undefined): boolean {
  return subreddit?.toLowerCase() === context.subredditName.toLowerCase();
}

/** Every write on an item starts here, so that none reaches another subreddit. */
export async function thingHere(id: ThingId): Promise<Thing> {
  const thing = await fetchOne(id);
  if (!thing) throw new Refused("absent", "Reddit does not show that item");
  if (!isHere(thing.subredditName)) throw new Refused("elsewhere", `That item is not in r/${context.subredditName}`);
  return thing;
}

export async function ownThing(id: ThingId): Promise<Thing> {
  const thing = await thingHere(id);
  if (thing.authorName.toLowerCase() !== context.appSlug)
    throw new Refused("not-own", "The app did not write that item");
  return thing;
}

/** Leaves out those that Reddit does not show. */
export async function fetchThings(ids: ThingId[]): Promise<Thing[]> {
  const things = await fetchTogether(ids);
  // The documentation does not say that a batch reaches other subreddits, and the SDK drops what it cannot read.
  const rest = [...new Set(ids)].filter((id) => !things.some((thing) => thing.id === id));
  return [...things, ...(await fewAtATime(rest, fetchOne)).filter((thing) => thing !== undefined)];
}

export async function fewAtATime<Asked, Answer>(all: Asked[], ask: (one: Asked) => Promise<Answer>): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let start = 0; start < all.length; start += SIDE_BY_SIDE)
    answers.push(...(await Promise.all(all.slice(start, start + SIDE_BY_SIDE).map(ask))));
  return answers;
}

async function fetchTogether(ids: ThingId[]): Promise<Thing[]> {
  if (ids.length === 0) return [];
  const [subreddit, unique] = [await reddit.getCurrentSubreddit(), [...new Set(ids)]];
  const things: Thing[] = [];
  while (unique.length > 0)
    things.push(...(await subreddit.getCommentsAndPostsByIds(unique.splice(0, PER_CALL)).all()));
  return things;
}

async function fetchOne(id: ThingId): Promise<Thing | undefined> {
  try {
    return await (id.startsWith("t3_")
      ? reddit.getPostById(id as Post["id"])
      : reddit.getCommentById(id as Comment["id"]));
  } catch (error) {
    // The SDK's own words for an item that is absent, or lacks a field that it insists on.
    if (error instanceof Error && /^(no post |not found$|(Post|Comment) .*(missing|undefined))/.test(error.message))
      return undefined;
    throw error;
  }
}

/** Exactly one call. Asked for more, the SDK's moderation listings send their first cursor again and again. */
export async function firstPage<Entry extends { id: string }>(
  listing: Listing<Entry>,
): Promise<{ children: Entry[]; after?: string }> {
  await listing[Symbol.asyncIterator]().next();
  return { children: listing.children, after: listing.hasMore ? listing.children.at(-1)?.id : undefined };
}

export async function pageOfThings(listing: Listing<Post> | Listing<Thing>): Promise<object> {
  const { children, after } = await firstPage<Thing>(listing);
  return { children: await describe(children), after };
}

/** As plain data. The SDK's comments know nothing of their posts, so those are fetched beside them. */
export async function describe(things: Thing[]): Promise<object[]> {
  const postIds = things.flatMap((thing) => (isPost(thing) ? [] : thing.postId));
  const others = await fetchTogether(postIds.filter((id) => !things.some((thing) => thing.id === id)));
  const posts = new Map([...things, ...others].filter(isPost).map((post) => [post.id, post]));
  return things.map((thing) => {
    // `toJSON` leaves these out.
    const { authorId, approvedAtUtc, bannedAtUtc } = thing;
    const fields = { ...thing.toJSON(), authorId, approvedAtUtc, bannedAtUtc };
    if (isPost(thing)) return { ...fields, bodyHtml: undefined, gallery: thing.gallery };
    const post = posts.get(thing.postId);
    const ofPost = post && { title: post.title, authorName: post.authorName, nsfw: post.nsfw, spoiler: post.spoiler };
    return { ...fields, replies: undefined, post: ofPost };
  });
}
