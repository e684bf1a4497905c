import type { Rules } from "./format/load.ts";
import { keyOf, placeOf } from "./format/wiki-places.ts";
import type { PageReader, PageState } from "./read-rules.ts";

export function revisionOf(state: PageState): string {
  return typeof state === "string" ? state : state.revisionId;
}

/** Whether every page of a refused attempt is as it was then. A closed one has to be tried again. */
export async function isAsRefused(reader: PageReader, head: string, refused: string): Promise<boolean> {
  const [then, ...parts] = refused.split(" , ");
  if (then !== head || refused.includes(" closed")) return false;
  for (const [key = "", revision] of parts.map((part) => part.split(" "))) {
    const place = placeOf(key);
    if (!place || revisionOf(await reader.read(place)) !== revision) return false;
  }
  return true;
}

/** A page that the rules pull in, and that is no longer as it was stored with them. */
export async function editedPart(reader: PageReader, { pages = {}, unread }: Rules): Promise<PageState | undefined> {
  for (const place of [...Object.keys(pages).flatMap((key) => placeOf(key) ?? []), ...unread]) {
    const state = await reader.read(place);
    if (revisionOf(state) !== pages[keyOf(place)]?.revisionId) return state;
  }
  return undefined;
}
