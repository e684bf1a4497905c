import type { PostSearch } from "../../../reddit/posts.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { isPlaceholder } from "../../../text/reddit-site.ts";
import { type Facts, Unavailable, unlessTimedOut } from "../facts.ts";
import { areAlike, score } from "../kinds/text-likeness.ts";
import { linkIdentity } from "../links.ts";
import { loadWindow } from "../load-window.ts";
import type { RepostCriterion, Search, Transformations } from "./keys.ts";

export interface Copy {
  item: Item;
  /** From 0 to 100. */
  sameness: number;
}

const USUAL_SCORE = 85;
const USUAL_WORDS = 3;
const MOST_THREADS = 10;
const LONGEST_TEXT = 2000;
/** ContextMod lists `crossposts` too, but never finds any. */
const USUAL_SEARCHES: Search[] = [{ kind: ["title", "url", "duplicates"] }];

/** Earlier posts like this post, or for a comment the earlier comments like it under other posts like its own. */
export async function findCopies(criterion: RepostCriterion, facts: Facts): Promise<Copy[]> {
  const { item } = facts;
  // An edit, a report or a delay can bring the original to the rules after it has been copied.
  const cameFirst = ({ createdAt }: Item): boolean => createdAt <= item.createdAt;
  if (item.kind === "post") return (await similarPosts(item, criterion, facts)).filter((copy) => cameFirst(copy.item));
  const post = await facts.otherItem(item.postId);
  // By default ContextMod asks YouTube first, and without a key for that it does nothing at all.
  if (!criterion.searchOn && isOnYouTube(post))
    throw new Unavailable("under a YouTube link it needs a searchOn, since Modroom does not ask YouTube");

  const threads = bestOf(
    (await similarPosts(post, criterion, facts)).map((copy) => copy.item),
    MOST_THREADS,
  );
  const comments: Item[] = [];
  for (const { id } of threads) comments.push(...(await facts.topComments(id)));
  const {
    matchScore = USUAL_SCORE,
    minWordCount = 0,
    transformations,
    transformationsActivity = transformations,
  } = criterion;
  const readable = comments.filter(({ body }) => !isPlaceholder(body) && wordCount(body) > minWordCount);
  const comparing = { ...criterion, matchScore, transformationsActivity };
  return alike(item, bestOf(readable, criterion.maxRedditItems).filter(cameFirst), comparing, facts);
}

async function similarPosts(post: Item, criterion: RepostCriterion, facts: Facts): Promise<Copy[]> {
  const copies = new Map<string, Copy>();
  for (const { kind: kinds, window = criterion.window, ...options } of criterion.searchOn ?? USUAL_SEARCHES) {
    for (const kind of kinds) {
      const { minWordCount = USUAL_WORDS, matchScore = kind === "title" ? USUAL_SCORE : 0 } = options;
      const { transformationsActivity = criterion.transformationsActivity } = options;
      const history: Facts["history"] = (pages) => facts.findPosts(searchFor(kind, post), pages);
      const { activities } = await loadWindow(window, { ...facts, history });
      const candidates = activities.filter(
        ({ id, title, crosspostOf }) =>
          id !== post.id &&
          !copies.has(id) &&
          wordCount(title ?? "") > minWordCount &&
          (kind !== "duplicates" || crosspostOf === null) &&
          (kind !== "crossposts" || crosspostOf === post.id),
      );
      const found = await alike(post, candidates, { ...options, matchScore, transformationsActivity }, facts);
      for (const copy of found) copies.set(copy.item.id, copy);
    }
  }
  return [...copies.values()];
}

function searchFor(kind: Search["kind"][number], post: Item): PostSearch {
  if (kind === "title") return { title: post.title ?? "" };
  if (kind !== "url") return { duplicatesOf: post.id };
  const url = post.url ?? post.permalink;
  const video = isOnYouTube(post) ? linkIdentity(url) : url;
  return { url: video === url ? url : `https://youtu.be/${video}` };
}

function isOnYouTube({ traits }: Item): boolean {
  return traits.media?.provider === "YouTube";
}

async function alike(
  own: Item,
  others: Item[],
  options: Omit<Search, "kind"> & { matchScore: number },
  facts: Facts,
): Promise<Copy[]> {
  if (others.length === 0) return [];
  const [ownText = ""] = await textsOf([own], options.transformationsActivity, facts);
  const texts = await textsOf(others, options.transformations, facts);
  return others.flatMap((item, at) => {
    const pair = [ownText, texts[at] ?? ""] as const;
    if (!areAlike(...pair, options.matchScore, options.caseSensitive)) return [];
    const words = pair.map((text) =>
      text
        .toLowerCase()
        .trim()
        .replace(/[^\p{L}\p{N} ]/gu, "")
        .replace(/ {2,}/g, " "),
    );
    return { item, sameness: Math.min(100, score(words)) };
  });
}

async function textsOf(items: Item[], steps: Transformations | undefined, { regexes }: Facts): Promise<string[]> {
  const cut = (text: string): string => text.slice(0, LONGEST_TEXT);
  let texts = items.map(({ kind, title, body }) => cut(kind === "post" ? (title ?? "") : body));
  for (const { search, replace } of steps ?? []) {
    const replaced =
      typeof search === "string"
        ? texts.map((text) => text.replaceAll(search, replace))
        : unlessTimedOut(await regexes.replace(search, replace, texts));
    texts = replaced.map(cut);
  }
  return texts;
}

function bestOf(items: Item[], most: number): Item[] {
  return items.toSorted((a, b) => (b.score ?? 0) - (a.score ?? 0)).slice(0, most);
}

function wordCount(text: string): number {
  return text.split(" ").filter(Boolean).length;
}
