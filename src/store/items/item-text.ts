import type { Item } from "../../reddit/reddit.ts";
import { isPlaceholder, REDDIT_SITE } from "../../text/reddit-site.ts";
import { linkKey, type VisibleText, visibleText } from "../../text/visible-text.ts";

type Written = Pick<Item, "kind" | "title" | "body" | "url">;

/** What an item says: a comment's body, a text post's title and body, a link post's title. */
export function textOfItem({ kind, title, body, url }: Written): string {
  const visibleBody = isPlaceholder(body) ? "" : body;
  if (kind === "comment") return visibleBody;
  const visibleTitle = title === null || isPlaceholder(title) ? "" : title;
  return url ? visibleTitle : `${visibleTitle}\n${visibleBody}`;
}

/** Several checks ask about one item. */
const alreadyRead = new WeakMap<Written, VisibleText>();

/** The same as a reader sees it, with a link post's address among the links. */
export function visibleTextOf(item: Written): VisibleText {
  const visible = alreadyRead.get(item) ?? read(item);
  alreadyRead.set(item, visible);
  return visible;
}

function read({ kind, title, body, url }: Written): VisibleText {
  const shownBody = url || isPlaceholder(body) ? "" : body;
  if (kind === "comment") return visibleText(shownBody);
  const shownTitle = title === null || isPlaceholder(title) ? "" : title;
  return visibleText(shownBody, { title: shownTitle, url: url?.replace(/^(?=\/)/, REDDIT_SITE) });
}

/** The columns by which items are compared. */
export function comparedTextOf(item: Written): { comparable: string; linkKeys: string[] } {
  const { comparable, links } = read(item);
  return { comparable, linkKeys: links.map(linkKey) };
}
