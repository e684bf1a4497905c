import { type ItemLink, isRedditAddress, itemLinkOf } from "../reddit/item-link.ts";
import { REDDIT_SITE } from "../reddit/site.ts";
import { echo, InputError } from "./input-error.ts";
import { unwrapLink } from "./names.ts";

/** Takes any of Reddit's links to a post or comment, with or without a scheme, or a fullname. */
export function parseItemLink(typed: string): ItemLink {
  const text = unwrapLink(typed).replaceAll("\\_", "_");
  if (/^t[13]_[a-z\d]+$/i.test(text)) return { itemId: text.toLowerCase() };
  const address = /^\/?r\//i.test(text)
    ? `${REDDIT_SITE}/${text.replace(/^\//, "")}`
    : text.replace(/^(?!https?:\/\/)/i, "https://");
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !isRedditAddress(url)) {
    throw new InputError(`${echo(typed)} is not a Reddit link. Expected a link to a post or comment.`);
  }
  const link = itemLinkOf(url);
  if (!link) throw new InputError(`${echo(typed)} leads to Reddit, but not to a post or comment.`);
  return link;
}
