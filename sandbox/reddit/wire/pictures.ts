import type { Thing } from "../model.ts";
import { PREVIEW_WIDTHS, picturesOf, previewAddress, SOURCE_WIDTH, type Upload } from "../pictures.ts";

/** As in the recordings: a post's one image or still is its `preview`, and all others are in `media_metadata`. */
export function pictureFields(thing: Thing): Record<string, unknown> {
  const pictures = picturesOf(thing);
  if (!pictures) return {};
  const { kind, uploads } = pictures;
  const size = (upload: Upload, width: number): { url: string; width: number; height: number } => ({
    url: previewAddress(kind, upload, width),
    width,
    height: Math.round(width * 0.75),
  });
  if (kind === "image" || kind === "video") {
    const images = uploads.map((upload) => ({
      id: upload.id,
      source: size(upload, SOURCE_WIDTH),
      resolutions: PREVIEW_WIDTHS.map((width) => size(upload, width)),
      variants: {},
    }));
    return { post_hint: kind === "image" ? "image" : "hosted:video", preview: { images, enabled: kind === "image" } };
  }
  const metadata = uploads.map((upload) => {
    const [s, ...p] = [SOURCE_WIDTH, ...PREVIEW_WIDTHS]
      .map((width) => size(upload, width))
      .map(({ url, width, height }) => ({ u: url, x: width, y: height }));
    return [upload.id, { status: "valid", e: "Image", m: `image/${upload.file.split(".")[1]}`, p, s, id: upload.id }];
  });
  return {
    // The recorded gallery has both in one order, but nothing promises that of an object's keys.
    media_metadata: Object.fromEntries(kind === "gallery" ? metadata.reverse() : metadata),
    ...(kind === "gallery" && { gallery_data: { items: uploads.map(({ id }, at) => ({ media_id: id, id: at + 1 })) } }),
  };
}
