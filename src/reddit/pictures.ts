import type { Item } from "./reddit.ts";

/** What stands for an item's media: an image, a gallery's first, or a video's still. */
export interface Picture {
  kind: "image" | "gallery" | "video";
  /** Always passes `isRedditMedia`. */
  url: string;
  /** How many a gallery or a text holds, where that is more than one. */
  count?: number;
}

const MEDIA_HOST = /^(?:(?:i|preview|external-preview)\.redd\.it|(?:i|[a-z]\.thumbs)\.redditmedia\.com)$/;
/** Discord's limit, and below Slack's. */
const LONGEST_ADDRESS = 2048;
/** Reddit's own have no other signs. A user can type one that breaks out of its link, or that fills a card once escaped. */
const PLAIN_ADDRESS = /^[\w.~:/?&=%+,;-]+$/;
const IMAGE_FILE = /\.(?:jpe?g|png|gif|webp)$/i;
/** Reddit writes an image that was uploaded into a text as its address, on a line of its own. */
const UPLOADED_IMAGE = /^https:\/\/preview\.redd\.it\/\S+(?=[ \t]*$)/gm;

/** A chat fetches what it is given, so any other host would learn of the card, and could change the picture. */
export function isRedditMedia(address: string): boolean {
  const url = URL.parse(address);
  return (
    url?.href === address &&
    address.length <= LONGEST_ADDRESS &&
    PLAIN_ADDRESS.test(address) &&
    address.startsWith(`https://${url.host}/`) &&
    MEDIA_HOST.test(url.host)
  );
}

/** Of these addresses, in the item's own order. Undefined unless the first is Reddit's. */
export function pictureFrom(kind: Picture["kind"], addresses: readonly (string | undefined)[]): Picture | undefined {
  const [url] = addresses;
  if (!url || !isRedditMedia(url)) return undefined;
  return { kind, url, ...(addresses.length > 1 && { count: addresses.length }) };
}

/** Where Reddit has sent no preview, the item's own address or text may still name an image. */
export function pictureOf({ traits, url, body }: Pick<Item, "traits" | "url" | "body">): Picture | undefined {
  const named = url ? [url] : (body.match(UPLOADED_IMAGE) ?? []);
  const images = named.filter((address) => IMAGE_FILE.test(URL.parse(address)?.pathname ?? ""));
  return traits.picture ?? pictureFrom("image", images);
}

export function withoutUploadedImages(body: string): string {
  return body.replace(UPLOADED_IMAGE, "[image]");
}
