import type { Item } from "../../reddit/reddit.ts";

// How ContextMod tells links apart. It is stricter than the Repeats check: two spellings of an address are two links.

const MEDIA_HOSTS = ["i.redd.it", "v.redd.it"];
const YOUTUBE_VIDEO = /youtu\.be\/([^\s&?]+)|youtube\.com\/(?:watch\S*?[?&]v=([^\s&?]+)|embed\/([^\s&?]+)$)/;

/** One image or video on Reddit. A gallery is a link to reddit.com. */
export function isHostedMedia({ traits: { redditMedia, domain } }: Item): boolean {
  return MEDIA_HOSTS.includes(domain ?? "") || (redditMedia && domain !== "reddit.com");
}

/** Its address, or for a YouTube video the id. */
export function linkIdentity(url: string): string {
  return YOUTUBE_VIDEO.exec(url)?.slice(1).find(Boolean) ?? url;
}
