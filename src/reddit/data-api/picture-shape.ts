import { z } from "zod";
import { lenientArray, nonEmptyText, orNull } from "../fields.ts";
import { type Picture, pictureFrom } from "../pictures.ts";

/** Sharp on a phone, and a small download for the chat. */
const WIDEST = 960;

interface Size {
  url: string;
  width: number;
}

function fitting(sizes: (Size | null)[]): string | undefined {
  const widestFirst = sizes.filter((size) => size !== null).sort((a, b) => b.width - a.width);
  return (widestFirst.find(({ width }) => width <= WIDEST) ?? widestFirst.at(-1))?.url;
}

const previewSize = z.object({ url: z.string(), width: z.number() });
const preview = z
  .object({ source: orNull(previewSize), resolutions: lenientArray(previewSize).catch([]) })
  .transform(({ source, resolutions }) => fitting([source, ...resolutions]));

const uploadSize = z.object({ u: z.string(), x: z.number() }).transform(({ u, x }): Size => ({ url: u, width: x }));
const upload = z
  .object({ status: z.literal("valid"), s: orNull(uploadSize), p: lenientArray(uploadSize).catch([]) })
  .transform(({ s, p }) => fitting([s, ...p]));

export const pictureFields = z.object({
  post_hint: nonEmptyText,
  preview: orNull(z.object({ images: lenientArray(preview) })),
  gallery_data: orNull(z.object({ items: lenientArray(z.object({ media_id: z.string() })) })),
  media_metadata: orNull(z.record(z.string(), orNull(upload))),
});

/** The preview of an ordinary link is the site's own advertisement, and says little about the post. */
export function pictureIn(data: z.output<typeof pictureFields> & { is_video: boolean }): Picture | undefined {
  const uploads = new Map(Object.entries(data.media_metadata ?? {}));
  if (data.gallery_data) {
    const addresses = data.gallery_data.items.map(({ media_id }) => uploads.get(media_id) ?? undefined);
    // One that failed to upload still counts, and the next stands in for it.
    const usableFirst = addresses.toSorted((a, b) => Number(!a) - Number(!b));
    return pictureFrom("gallery", usableFirst);
  }
  const previews = data.preview?.images.slice(0, 1) ?? [];
  if (data.is_video || data.post_hint?.endsWith(":video")) return pictureFrom("video", previews);
  if (data.post_hint === "image") return pictureFrom("image", previews);
  const inText = [...uploads].flatMap(([id, address]) => (address && !id.startsWith("emote|") ? address : []));
  return pictureFrom("image", inText);
}
