import { randomId } from "./ids.ts";
import type { Comment, EmbeddedMedia, Flair, Post, Thing, ThingBase } from "./model.ts";
import type { Store } from "./store.ts";
import { nextArrival } from "./timeline.ts";

const EDIT_GRACE_MS = 180_000;

interface Draft {
  author: string;
  body?: string;
  createdAt?: Date;
  /** Without the kind's prefix. */
  id?: string;
  stickied?: boolean;
  /** True stands for "moderator". */
  distinguished?: ThingBase["distinguished"] | boolean;
}

export interface PostDraft extends Draft {
  subreddit: string;
  title: string;
  /** An address at i.redd.it, v.redd.it or reddit.com/gallery makes it Reddit's own media. */
  url?: string;
  /** The names of image files, such as `a1.jpg`. It gets a gallery's address. */
  gallery?: string[];
  /** A post's fullname. */
  crosspostOf?: string;
  flair?: Flair;
  media?: EmbeddedMedia;
  nsfw?: boolean;
  spoiler?: boolean;
  /** To its author's profile. */
  pinned?: boolean;
}

export interface CommentDraft extends Draft {
  /** The fullname of a post or comment. */
  parent: string;
  body: string;
}

export function publishPost(store: Store, draft: PostDraft): Post {
  const original = draft.crosspostOf === undefined ? null : store.thing(draft.crosspostOf);
  if (original?.kind === "t1") throw new Error(`Only posts can be crossposted, not ${original.fullname}`);
  const id = draft.id ?? randomId(7);
  const subreddit = store.ensureSubreddit(draft.subreddit).name;
  const post: Post = {
    ...initialState(store, draft),
    kind: "t3",
    id,
    fullname: `t3_${id}`,
    subreddit,
    permalink: `/r/${subreddit}/comments/${id}/${slug(draft.title)}/`,
    title: draft.title,
    url:
      draft.url ??
      (draft.gallery && `https://www.reddit.com/gallery/${id}`) ??
      original?.url ??
      original?.permalink ??
      null,
    crosspostOf: original,
    flair: draft.flair ?? null,
    media: draft.media ?? null,
    gallery: draft.gallery ?? [],
    nsfw: draft.nsfw ?? false,
    spoiler: draft.spoiler ?? false,
    archived: false,
    commentCount: 0,
  };
  store.addThing(post);
  if (draft.pinned) store.ensureAccount(post.author).pinned.unshift(post);
  return post;
}

export function publishComment(store: Store, draft: CommentDraft): Comment {
  const parent = store.thing(draft.parent);
  const post = parent.kind === "t3" ? parent : parent.post;
  const id = draft.id ?? randomId(13);
  const comment: Comment = {
    ...initialState(store, draft),
    kind: "t1",
    id,
    fullname: `t1_${id}`,
    subreddit: post.subreddit,
    permalink: `${post.permalink}${id}/`,
    post,
    parent: parent.fullname,
  };
  store.addThing(comment);
  post.commentCount += 1;
  return comment;
}

/** As `POST_editusertext` in Reddit's archived source: an early edit with few votes is neither marked nor listed. */
export function editText(store: Store, thing: Thing, body: string, { votes = 1 } = {}): void {
  thing.body = body;
  thing.ignoresReports = false;
  if (Date.now() - thing.createdAt.getTime() > EDIT_GRACE_MS || votes > 2) thing.editedAt = new Date();
  if (thing.editedAt) store.subreddit(thing.subreddit).edited.moveToTop(thing);
  store.events.emit("thing", "Update", thing);
}

export function deleteThing(store: Store, thing: Thing): void {
  if (thing.kind === "t1" && !thing.deleted) thing.post.commentCount -= 1;
  thing.deleted = true;
  store.events.emit("thing", "Delete", thing);
}

/** As `POST_del` in Reddit's archived source: anyone else's item is passed over in silence, and a post loses its pin. */
export function deleteAsAuthor(store: Store, thing: Thing | undefined, author: string): void {
  if (thing?.author !== author) return;
  deleteThing(store, thing);
  if (thing.kind === "t3") thing.stickied = false;
}

function initialState(store: Store, draft: Draft): Omit<ThingBase, "id" | "fullname" | "subreddit" | "permalink"> {
  return {
    author: store.ensureAccount(draft.author).name,
    createdAt: draft.createdAt ?? new Date(),
    arrival: nextArrival(),
    body: draft.body ?? "",
    editedAt: null,
    removedBy: null,
    removedAt: null,
    removedAsSpam: false,
    filtered: false,
    approvedBy: null,
    approvedAt: null,
    modReports: [],
    userReports: [],
    dismissed: { modReports: [], userReports: [] },
    ignoresReports: false,
    wasFlagged: false,
    removalReason: null,
    removalNote: null,
    reportedByBot: false,
    deleted: false,
    locked: false,
    stickied: draft.stickied ?? false,
    distinguished: draft.distinguished === true ? "moderator" : draft.distinguished || null,
    score: 1,
    scoreHidden: false,
    upvoteRatio: 1,
    lagging: false,
    patch: {},
  };
}

/** Like Reddit's, it keeps the letters of every script, so a permalink need not be ASCII. */
function slug(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...words.join("_")].slice(0, 50).join("") || "_";
}
