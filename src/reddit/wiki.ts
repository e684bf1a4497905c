import type { Priority } from "./reddit.ts";
import { RedditError } from "./reddit-error.ts";

export interface WikiPage {
  text: string;
  revisionId: string;
  revisedBy: string | null;
}

interface WikiEdit {
  subreddit: string;
  page: string;
  text: string;
  reason: string;
  /** The revision that was read. Reddit merges in later edits where it can. Without it the last writer wins. */
  previous?: string;
}

export const WIKI_REASON_LENGTH = 256;

const PAGE_NAME = /^[\w-]+(?:\/[\w-]+)*$/;
/** These addresses under `/wiki/` are Reddit's own. */
const RESERVED = /^(?:pages$|(?:create|discussions|edit|revisions|settings)(?:\/|$))/i;

export function isWikiPageName(page: string): boolean {
  return PAGE_NAME.test(page) && !RESERVED.test(page);
}

/** Reddit redirects a name with capitals, and we follow no redirect. */
export function wikiPageName(page: string): string {
  if (isWikiPageName(page)) return page.toLowerCase();
  throw new RedditError("rejected", "That is not a name that a wiki page can have");
}

/** The old and the new wiki are separate, and an edit in one does not show in the other. */
export function whereToEdit(subreddit: string, page: string): string {
  return `Modroom reads only the old wiki: https://old.reddit.com/r/${subreddit}/wiki/edit/${page}`;
}

/** Page names ignore case and may hold slashes. One that fails `isWikiPageName` is rejected without a request. */
export interface Wiki {
  /** Undefined only if the page does not exist. */
  read(subreddit: string, page: string, priority: Priority): Promise<WikiPage | undefined>;
  write(edit: WikiEdit, priority: Priority): Promise<"written" | "conflict">;
  restrictToModerators(subreddit: string, page: string, priority: Priority): Promise<void>;
}
