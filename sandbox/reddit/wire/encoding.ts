export const WEB_ORIGIN = "https://www.reddit.com";

export function epochSeconds(time: Date | null): number | null {
  return time && Math.floor(time.getTime() / 1000);
}

export function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** What Reddit does to every string of an answer unless it is asked for `raw_json=1`. */
export function escapeStrings(body: unknown): unknown {
  return JSON.parse(JSON.stringify(body, (_key, value) => (typeof value === "string" ? escapeHtml(value) : value)));
}
