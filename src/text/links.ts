import { REDDIT_SITE } from "./reddit-site.ts";

/** Endings that are no word, so that "fun.It was" is only a missing space. Any other needs a path after it. */
const ENDINGS = "com|net|org|edu|gov|io|gg|ly|xyz";

const LINK = new RegExp(
  [
    String.raw`\b(?:https?|ftp)://\S`,
    String.raw`\bwww\.[\p{L}\d]`,
    String.raw`\]\(\s{0,3}(?:/|[\w-]{1,63}[.:]\S)`,
    String.raw`[a-z\d]\.(?:[a-z]{2,12}/[\w@~]|(?:${ENDINGS})\b)`,
  ].join("|"),
  "iu",
);

/** Addresses and markdown links. `r/name` and `u/name` are neither. */
export function hasLink(text: string): boolean {
  return LINK.test(text);
}

/** Brackets belong to an address only in pairs. Chinese and Japanese go on after one without a space. */
const PATH = String.raw`(?:[^\s()[\]<>"|\u3000-\u9fff]|\([^\s()]{0,200}\))`;
const ADDRESS = new RegExp(
  [
    String.raw`(?:(?:https?|ftp)://|\bwww\.)${PATH}+`,
    String.raw`(?<![a-z\d.@-])(?:[a-z\d-]{1,63}\.){1,5}(?:[a-z]{2,12}/[\w@~]${PATH}*|(?:${ENDINGS})\b(?:[/?]${PATH}*)?)`,
  ].join("|"),
  "g",
);

/** Takes the addresses out of a text in lower case, each once and in its canonical spelling. */
export function splitOffLinks(text: string): { words: string; links: string[] } {
  if (!hasLink(text)) return { words: text, links: [] };
  const links = new Set<string>();
  const words = text.replace(ADDRESS, (found) => {
    const address = /^.*[\p{L}\d=)]/u.exec(found)?.[0] ?? "";
    const link = canonicalAddress(address.replace(/^(?!\w+:\/\/)/, "https://"));
    if (link) links.add(link);
    return link ? " " : found;
  });
  return { words, links: [...links] };
}

const TRACKING =
  /^(?:utm_.*|mc_.*|fbclid|gclid|dclid|msclkid|yclid|igshid|igsh|si|ref|ref_src|ref_source|share_id|_ga)$/i;
const YOUTUBE_VIDEO = /^(?:youtu\.be|(?:music\.)?youtube\.com\/(?:shorts|embed|live))\/([\w-]+)/;

/** One spelling for all the ways of writing an address, starting with its site. Null if it is no address. */
export function canonicalAddress(address: string): string | null {
  if (!URL.canParse(address, REDDIT_SITE)) return null;
  const url = new URL(address, REDDIT_SITE);
  const site = url.host.replace(/^(?:www|m|mobile)\.|^\w+\.(?=reddit\.com$)/, "");
  const place = site + url.pathname.replace(/(?<!\/)\/+$/, "");
  const video = YOUTUBE_VIDEO.exec(place)?.[1] ?? (place.endsWith("youtube.com/watch") && url.searchParams.get("v"));
  if (video) return `youtube.com/watch?v=${video}`;
  // On X these two only record how the link was shared.
  const isTracking = (name: string): boolean =>
    TRACKING.test(name) || (/^(x|twitter)\.com$/.test(site) && /^[st]$/.test(name));
  const query = new URLSearchParams([...url.searchParams].filter(([name]) => !isTracking(name)));
  query.sort();
  // A fragment is a place on the same page, unless a web app routes by it.
  return place + (query.size > 0 ? `?${query}` : "") + (/^#[!/]/.test(url.hash) ? url.hash : "");
}

export function siteOf(address: string): string {
  return address.replace(/[/?#].*/, "");
}
