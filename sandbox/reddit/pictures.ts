import { createHash } from "node:crypto";
import type { Thing } from "./model.ts";

/** An image that Reddit holds. `file` is its name at i.redd.it and preview.redd.it. */
export interface Upload {
  id: string;
  file: string;
}

export interface Pictures {
  /** `text` is for images inside a comment or a text post. */
  kind: "image" | "video" | "gallery" | "text";
  uploads: Upload[];
}

export const SOURCE_WIDTH = 1200;
export const PREVIEW_WIDTHS = [108, 216, 320, 640, 960, 1080];

const upload = (file: string): Upload => ({ id: file.replace(/\..*/, ""), file });

/** They follow from its address or its text. Whatever is deleted has none. */
export function picturesOf(thing: Thing): Pictures | undefined {
  if (thing.deleted) return undefined;
  const url = thing.kind === "t3" ? thing.url : null;
  const [, image] = /^https:\/\/i\.redd\.it\/(\w+\.\w+)$/.exec(url ?? "") ?? [];
  const [, video] = /^https:\/\/v\.redd\.it\/(\w+)$/.exec(url ?? "") ?? [];
  if (image) return { kind: "image", uploads: [upload(image)] };
  if (video) return { kind: "video", uploads: [upload(`${video}.png`)] };
  if (thing.kind === "t3" && thing.gallery.length > 0) return { kind: "gallery", uploads: thing.gallery.map(upload) };
  const inText = [...thing.body.matchAll(/^https:\/\/preview\.redd\.it\/(\w+\.\w+)/gm)];
  return inText.length > 0 ? { kind: "text", uploads: inText.map(([, file = ""]) => upload(file)) } : undefined;
}

/** Each size has a signature of its own. A video's still is on another host. */
export function previewAddress(kind: Pictures["kind"], { file }: Upload, width: number): string {
  const address = `https://${kind === "video" ? "external-" : ""}preview.redd.it/${file}?width=${width}&auto=webp`;
  return `${address}&s=${createHash("sha1").update(address).digest("hex")}`;
}
