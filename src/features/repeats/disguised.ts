import type { Db } from "../../store/db/db.ts";
import type { HistoryItem } from "../../store/items/author-history.ts";
import { uncommonLinks } from "../../store/items/common-links.ts";
import { visibleTextOf } from "../../store/items/item-text.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { isPaddedCopy, sharesLink } from "../../text/copies.ts";
import { linkKey } from "../../text/visible-text.ts";
import type { Likeness } from "./counting.ts";

/** The activities that have the item's link under other words, or its words among others, by id. */
export async function disguisedCopies(
  db: Db,
  item: StoredItem,
  history: readonly HistoryItem[],
): Promise<Map<string, Likeness>> {
  const others = history.filter(({ id, erased }) => id !== item.id && !erased);
  const linkKeys = others.some((other) => sharesLink(item, other))
    ? (await uncommonLinks(db, item, visibleTextOf(item).links)).map(linkKey)
    : [];
  const text = { comparable: item.comparable, linkKeys };
  // Titles that share a passage are a series.
  const mayBePadded = (other: HistoryItem): boolean => item.url === null && other.url === null;
  return new Map(
    others.flatMap((other): [string, Likeness][] => {
      if (sharesLink(text, other)) return [[other.id, "link"]];
      return mayBePadded(other) && isPaddedCopy(text, other) ? [[other.id, "passage"]] : [];
    }),
  );
}
