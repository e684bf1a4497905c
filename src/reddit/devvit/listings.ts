import { readPage } from "../answers.ts";
import {
  ITEMS_PER_REQUEST,
  type Item,
  type ModLogEntry,
  type Page,
  type PageRequest,
  type Priority,
  type Reddit,
} from "../reddit.ts";
import { RedditError } from "../reddit-error.ts";
import { readCombined } from "./combined-listing.ts";
import type { Installations } from "./installations.ts";
import { type ItemReader, sightingsIn } from "./item-reader.ts";
import { modLogShape, sightingShape } from "./shapes.ts";

type Listings = Pick<Reddit, "newPosts" | "newComments" | "modLog" | "modQueue" | "edited" | "history">;

interface PostPlace {
  subreddit: string;
  postId: string;
}

/** Edits come by triggers, so the listing is only a safety net. */
const LATEST_EDITS = 25;
const LARGEST_MOD_LOG_PAGE = 500;
/** The past of a subreddit is the threads of its newest posts. */
const PAST_POSTS = 100;
const THREADS_PER_PAGE = 5;
const TRIES_FOR_A_THREAD = 3;

export const USER_NAME = /^[\w-][\w.-]{0,49}$/;

export async function readThread(
  installations: Installations,
  reader: ItemReader,
  { subreddit, postId }: PostPlace,
  priority: Priority,
): Promise<Page<Item>> {
  const readAt = new Date();
  const value = await installations.read(subreddit, "thread", { postId }, priority);
  const page = await reader.completePage(sightingsIn(value), { servedBy: subreddit, readAt, priority });
  return { ...page, entries: newestFirst(page.entries.filter(({ deleted }) => !deleted)) };
}

export function newestFirst(items: Item[]): Item[] {
  return items.toSorted((a, b) => +b.createdAt - +a.createdAt);
}

export function listings(installations: Installations, reader: ItemReader): Listings {
  async function itemPage(
    operation: "newPosts" | "modQueue" | "edited",
    subreddit: string,
    { from, priority }: PageRequest,
    size = ITEMS_PER_REQUEST,
  ): Promise<Page<Item>> {
    const readAt = new Date();
    const page = await readPage(sightingShape, from, (after) =>
      installations.read(subreddit, operation, { after, size }, priority),
    );
    return reader.completePage(page, { servedBy: subreddit, readAt, priority, inModQueue: operation === "modQueue" });
  }

  const byAge =
    (operation: "newPosts" | "modQueue"): Listings["newPosts"] =>
    (subreddits, { from, priority }) =>
      readCombined<Item>(
        subreddits,
        from,
        (subreddit, from) => itemPage(operation, subreddit, { from, priority }),
        createdAtOf,
      );

  /** A thread that fails while its subreddit answers is passed over, or it would hold up all that follow it. */
  async function threadIfReadable(post: PostPlace, priority: Priority): Promise<Page<Item>> {
    for (let tries = 1; ; tries++) {
      try {
        return await readThread(installations, reader, post, priority);
      } catch (error) {
        if (!(error instanceof RedditError) || error.failure === "throttled") throw error;
        await installations.read(post.subreddit, "newPosts", { size: 1 }, priority);
        if (!error.transient || tries === TRIES_FOR_A_THREAD)
          return { entries: [], unreadable: [{ id: post.postId, reason: `Its comments: ${error.message}` }] };
      }
    }
  }

  /** The bookmark is the posts that are still to be read. */
  async function newComments(subreddits: readonly string[], { from, priority }: PageRequest): Promise<Page<Item>> {
    const withComments = async (subreddit: string): Promise<PostPlace[]> => {
      const { entries } = await itemPage("newPosts", subreddit, { priority }, PAST_POSTS);
      return entries.flatMap(({ id, commentCount }) => (commentCount === 0 ? [] : { subreddit, postId: id }));
    };
    const posts: PostPlace[] = from ? JSON.parse(from) : (await Promise.all(subreddits.map(withComments))).flat();
    const threads = await Promise.all(
      posts.splice(0, THREADS_PER_PAGE).map((post) => threadIfReadable(post, priority)),
    );
    return {
      entries: newestFirst(threads.flatMap(({ entries }) => entries)),
      unreadable: threads.flatMap(({ unreadable }) => unreadable),
      ...(posts.length > 0 && { next: JSON.stringify(posts) }),
    };
  }

  return {
    newPosts: byAge("newPosts"),
    modQueue: byAge("modQueue"),
    newComments,
    async edited(subreddits, { priority }) {
      const pages = await Promise.all(subreddits.map((one) => itemPage("edited", one, { priority }, LATEST_EDITS)));
      const editedAtOf = ({ editedAt, createdAt }: Item): number => +(editedAt ?? createdAt);
      return {
        entries: pages.flatMap(({ entries }) => entries).sort((a, b) => editedAtOf(b) - editedAtOf(a)),
        unreadable: pages.flatMap(({ unreadable }) => unreadable),
      };
    },
    modLog(subreddits, { from, priority }) {
      const size = priority === "backfill" || priority === "routine-history" ? LARGEST_MOD_LOG_PAGE : ITEMS_PER_REQUEST;
      return readCombined<ModLogEntry>(
        subreddits,
        from,
        (subreddit, from) =>
          readPage(modLogShape, from, (after) => installations.read(subreddit, "modLog", { after, size }, priority)),
        createdAtOf,
      );
    },
    async history(username, { from, priority }) {
      if (!USER_NAME.test(username)) throw new RedditError("not-found", "Reddit has no user of such a name");
      return pageFromAnywhere(reader, { from, priority }, (after) =>
        installations.readAnywhere("history", { username, after, size: ITEMS_PER_REQUEST }, priority),
      );
    },
  };
}

export async function pageFromAnywhere(
  reader: ItemReader,
  { from, priority }: PageRequest,
  read: (after: string | undefined) => Promise<{ value: unknown; servedBy: string }>,
): Promise<Page<Item>> {
  const readAt = new Date();
  let servedBy = "";
  const page = await readPage(sightingShape, from, async (after) => {
    const answer = await read(after);
    servedBy = answer.servedBy;
    return answer.value;
  });
  return reader.completePage(page, { servedBy, readAt, priority, log: [] });
}

function createdAtOf({ createdAt }: { createdAt: Date }): Date {
  return createdAt;
}
