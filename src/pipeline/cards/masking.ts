import type { Item } from "../../reddit/reddit.ts";

export type Mark = "adult" | "spoiler";

type Marked = { traits: Pick<Item["traits"], "nsfw" | "spoiler"> };

export const MARK_LABELS: Record<Mark, string> = { adult: "🔞 Adult", spoiler: "🙈 Spoiler" };

/** Some of Reddit's apps hide an unclosed one too, up to the end of its paragraph. */
const INLINE_SPOILER = />!(?:(?!!<|\n\n).)*(?:!<)?/gs;

export function markOf({ traits }: Marked): Mark | undefined {
  return traits.nsfw ? "adult" : traits.spoiler ? "spoiler" : undefined;
}

export function hasInlineSpoiler(text: string): boolean {
  return text.includes(">!");
}

export function maskInlineSpoilers(text: string): string {
  return text.replace(INLINE_SPOILER, "[spoiler]");
}

/** A text of the item's as it may be shown unasked. Mask first and shorten afterwards. */
export function masked(item: Marked, text: string): string {
  const mark = markOf(item);
  return mark ? `[${mark === "adult" ? "adult content" : mark}]` : maskInlineSpoilers(text);
}
