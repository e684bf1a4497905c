import { storable } from "../../text/storable.ts";
import { RedditError } from "../reddit-error.ts";

/** URLs resolve `..` even when it is percent-encoded, so such a name cannot be sent at all. */
export function segment(name: string): string {
  if (/^\.{0,2}$/.test(name)) throw new RedditError("not-found", `Reddit has nothing named "${name}"`);
  return encodeURIComponent(storable(name));
}

export function pathOf(...subreddits: readonly string[]): string {
  return `r/${subreddits.map(segment).join("+")}`;
}
