import { type Card, dotted, type Line } from "../../chat/card.ts";
import { isRedditAddress } from "../../reddit/item-link.ts";
import { type Picture, pictureOf } from "../../reddit/pictures.ts";
import type { Item } from "../../reddit/reddit.ts";
import { hostOf, hostsIn } from "../../text/link-hosts.ts";
import { isAdmin } from "../../text/reddit-site.ts";

const HOSTS_NAMED = 3;

/** A crosspost has none of its own, so that it goes with its original. Nor has what Reddit's admins took down. */
export function shownPicture(item: Item): Picture | undefined {
  return item.crosspostOf || isAdmin(item.removedBy) ? undefined : pictureOf(item);
}

export function cardPicture(item: Item): Card["picture"] {
  const picture = shownPicture(item);
  const description = item.kind === "post" && item.title ? item.title : `An image in the ${item.kind}`;
  return picture && { url: picture.url, description };
}

/** The link stays of use where the chat does not show the picture. */
export function pictureLine(item: Item): Line[] {
  const picture = shownPicture(item);
  if (!picture) return [];
  const { kind, url, count } = picture;
  const label = {
    image: count ? `First of ${count} images` : "Image",
    gallery: count ? `Gallery, first of ${count}` : "Gallery",
    video: "Video, a still",
  }[kind];
  return [[kind === "video" ? "🎬 " : "🖼️ ", { link: url, label }]];
}

/** Where the items' links lead, other than to Reddit. */
export function hostLine(items: readonly Item[]): Line[] {
  const all = items.flatMap(({ url, body }) => [hostOf(url ?? "") ?? [], ...hostsIn(body)].flat());
  const hosts = [...new Set(all)].filter((host) => !isOnReddit(`https://${host}`));
  if (hosts.length === 0) return [];
  const more = hosts.length > HOSTS_NAMED ? [` and ${hosts.length - HOSTS_NAMED} more`] : [];
  return [["🔗 ", ...dotted(hosts.slice(0, HOSTS_NAMED).map((code) => ({ code }))), ...more]];
}

export function isOnReddit(address: string): boolean {
  const url = URL.parse(address);
  return url ? isRedditAddress(url) : address.startsWith("/");
}
