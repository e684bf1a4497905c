export const WEB_ORIGIN = "https://www.reddit.com";

export function epochSeconds(time: Date | null): number | null {
  return time && Math.floor(time.getTime() / 1000);
}

/** Modmail spells it both ways, at times within one answer. */
export type UtcOffset = "+00:00" | "+0000";

export function isoMicroseconds(time: Date, offset: UtcOffset): string {
  return time.toISOString().replace("Z", `000${offset}`);
}

/** Reads a form's flag that is off by default. */
export function isTrue(value = ""): boolean {
  return /^(true|on|yes|1)$/i.test(value);
}

/** The wrapping is Reddit's, but the Markdown is not rendered. */
export function markdownHtml(text: string): string {
  return `<div class="md"><p>${escapeHtml(text)}</p>\n</div>`;
}

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** What Reddit does to every string of an answer unless it is asked for `raw_json=1`. */
export function escapeStrings(body: unknown): unknown {
  return JSON.parse(JSON.stringify(body, (_key, value) => (typeof value === "string" ? escapeHtml(value) : value)));
}
