import type { Item } from "../../../reddit/reddit.ts";
import { isHostedMedia } from "../links.ts";

export const CATEGORIES = ["link", "media", "redditMedia", "self"] as const;
type Category = (typeof CATEGORIES)[number];

export const OWN_DOMAIN = "AGG:SELF";

export interface LinkOrigin {
  /** A site, or a channel's address. */
  domain: string;
  title: string;
  posts: Item[];
}

interface Grouping {
  aggregateOn?: Category[];
  domains: string[];
  domainsCombined: boolean;
  consolidateMediaDomains: boolean;
}

/** The posts among the activities, grouped by the site or channel that they lead to. */
export function originsIn(activities: Item[], grouping: Grouping, item: Item): LinkOrigin[] {
  const { domains, domainsCombined, consolidateMediaDomains: bySite } = grouping;
  // A `self.` domain is that of text posts, so it adds them to the default categories.
  const namesTextPosts = domains.some((domain) => /^self\./i.test(domain));
  const { aggregateOn = namesTextPosts ? ["link", "media", "self"] : ["link", "media"] } = grouping;
  const ownNames = item.kind === "post" ? originOf(item, bySite).names : [];
  const wanted = domains.flatMap((domain) => (domain === OWN_DOMAIN ? ownNames : domain.toLowerCase()));

  const groups = new Map<string, LinkOrigin>();
  for (const post of activities) {
    if (post.kind !== "post" || (aggregateOn.length > 0 && !aggregateOn.includes(categoryOf(post)))) continue;
    const { key, names, domain, title } = originOf(post, bySite);
    if (domains.length > 0 && !names.some((name) => wanted.includes(name))) continue;
    const group = groups.get(key) ?? { domain, title, posts: [] };
    groups.set(key, group);
    group.posts.push(post);
  }
  const origins = [...groups.values()];
  if (!domainsCombined) return origins;
  const joined = (key: "domain" | "title"): string =>
    origins.map((origin) => origin[key]).join(" and ") || "Such a link";
  return [{ domain: joined("domain"), title: joined("title"), posts: origins.flatMap(({ posts }) => posts) }];
}

function categoryOf(post: Item): Category {
  const { redditMedia, isSelf, domain, media } = post.traits;
  if (redditMedia || isHostedMedia(post)) return "redditMedia";
  if (isSelf || !domain || domain === "reddit.com") return "self";
  return media ? "media" : "link";
}

/** `key` groups posts, and `names`, in lower case, are what an entry of `domains` can call it. */
function originOf(
  { url, traits }: Item,
  bySite: boolean,
): Omit<LinkOrigin, "posts"> & { key: string; names: string[] } {
  const { media } = traits;
  const host = traits.domain ?? "reddit.com";
  const site = media ? host.replace(/^(?:m|music)\./, "").replace(/^youtu\.be$/, "youtube.com") : host;
  const lower = (names: (string | null)[]): string[] => names.flatMap((name) => name?.toLowerCase() ?? []);
  if (bySite || !media) return { key: site, names: lower([host, site]), domain: site, title: site };
  // Media without a known channel stands by itself.
  const path = URL.canParse(url ?? "") ? new URL(url ?? "").pathname : "";
  const key = media.author ?? media.authorUrl ?? path;
  const channel = media.authorUrl?.replace(/^https?:\/\/(?:www\.)?/i, "") ?? `${site}/${media.author ?? path.slice(1)}`;
  return {
    key,
    names: lower([key, media.authorUrl]),
    domain: channel,
    title: media.author ? `${media.author} (${media.provider ?? site})` : channel,
  };
}
