import { type Mark, markOf } from "../../src/pipeline/cards/masking.ts";
import type { Services } from "../../src/pipeline/feature.ts";
import type { Item } from "../../src/reddit/reddit.ts";
import { RedditError } from "../../src/reddit/reddit-error.ts";
import type { Db } from "../../src/store/db/db.ts";
import type { StoredItem } from "../../src/store/items/stored-items.ts";

export interface LatestItem {
  item: Item;
  /** Why its text is not quoted. `unknown`: it is erased, or its post could not be looked at. */
  withheld?: Mark | "unknown";
}

const SHOWN = 3;

/** From the profile and from what is stored of the watched subreddits, since a profile can be hidden, lag, or leave out what was removed. */
export async function latestItems(
  services: Services,
  author: string,
  profile: readonly Item[],
  { askReddit }: { askReddit: boolean },
): Promise<LatestItem[]> {
  const stored = (await latestStored(services.store.db, author)).filter(
    ({ id }) => !profile.some((it) => it.id === id),
  );
  const items = [...profile, ...stored].sort((a, b) => +b.createdAt - +a.createdAt).slice(0, SHOWN);
  const posts = await postsOf(services, items, askReddit);
  return items.map((item): LatestItem => {
    const post = item.kind === "post" ? item : posts.find(({ id }) => id === item.postId);
    const original = posts.find(({ id }) => id === item.crosspostOf);
    const mark = markOf(item) ?? (post && markOf(post)) ?? (original && markOf(original));
    if (mark) return { item, withheld: mark };
    const erased = stored.some(({ id, textSince }) => id === item.id && textSince === null);
    return erased || !post ? { item, withheld: "unknown" } : { item };
  });
}

function latestStored(db: Db, author: string): Promise<StoredItem[]> {
  return db
    .selectFrom("items")
    .selectAll()
    .where((row) => row.and({ authorKey: author.toLowerCase(), deleted: false, offProfile: false }))
    .where("subredditKey", "in", db.selectFrom("subreddits").select("key").where("watched", "=", true))
    .orderBy("createdAt", "desc")
    .orderBy("seq", "desc")
    .limit(SHOWN)
    .execute();
}

/** A comment is adult or a spoiler if its post is, and a crosspost if its original is. Reddit's answer comes first. */
async function postsOf({ store, reddit }: Services, items: readonly Item[], askReddit: boolean): Promise<Item[]> {
  const wanted = items.flatMap(({ kind, postId, crosspostOf }) => (kind === "comment" ? postId : (crosspostOf ?? [])));
  const ids = [...new Set(wanted)];
  if (ids.length === 0) return [];
  const current = await reddit
    .current(askReddit ? ids : [], "interactive")
    .catch((error: unknown) => (error instanceof RedditError ? [] : Promise.reject(error)));
  return [...current, ...(await store.db.selectFrom("items").selectAll().where("id", "in", ids).execute())];
}
