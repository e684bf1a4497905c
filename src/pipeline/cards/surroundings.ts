import type { Db } from "../../store/db/db.ts";
import { findItems, type StoredItem } from "../../store/items/stored-items.ts";

/** An item, with the other one that its card quotes. */
export interface Surrounded {
  /** Marked as adult or a spoiler also where only its post or its original is. */
  item: StoredItem;
  /** The comment that it answers, or the post that it is a crosspost of, if we hold that text. */
  quoted?: StoredItem;
}

export function quotedIdOf({ crosspostOf, parentId, postId }: StoredItem): string | undefined {
  return crosspostOf ?? (parentId && parentId !== postId ? parentId : undefined);
}

export async function surround(db: Db, own: StoredItem): Promise<Surrounded> {
  const quotedId = quotedIdOf(own);
  const ids = [own.postId, quotedId ?? own.id].filter((id) => id !== own.id);
  const others = ids.length > 0 ? await findItems(db, ids) : [];
  const quoted = others.find(({ id }) => id === quotedId);
  const nsfw = [own, ...others].some(({ traits }) => traits.nsfw);
  const spoiler = [own, ...others].some(({ traits }) => traits.spoiler);
  return {
    item: { ...own, traits: { ...own.traits, nsfw, spoiler } },
    quoted: quoted?.textSince && !quoted.deleted ? quoted : undefined,
  };
}
