import { z } from "zod";
import { readDocument } from "../../input/document.ts";
import { DocumentError } from "../../input/formats/tree.ts";
import { sameName } from "../../input/names.ts";
import type { Services } from "../../pipeline/feature.ts";
import type { Priority } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import type { WikiPage } from "../../reddit/wiki.ts";
import { PERMISSION_NAMES } from "../../store/subreddits/roster.ts";
import type { Subreddit } from "../../store/subreddits/watch-list.ts";
import { wikiPage } from "../../store/subreddits/wiki-pages.ts";
import { RegexRunner } from "../../text/regex-runner.ts";
import { loadRules, type Rules } from "./format/load.ts";
import { fieldsOf } from "./format/outline.ts";
import { pagesNeeded } from "./format/pattern-pages.ts";
import { textPatterns } from "./format/patterns.ts";
import { keyOf, type PageTexts, type WikiPlace } from "./format/wiki-places.ts";

const MOST_PAGES = 30;

export type PageState = WikiPage | "missing" | "closed";

/** Reads the wiki pages that one subreddit's rules are made of, each once. */
export class PageReader {
  /** By the key of their place. */
  readonly seen = new Map<string, PageState>();
  readonly #services: Pick<Services, "store" | "reddit">;
  readonly #subreddit: Subreddit;
  readonly #priority: Priority;
  /** Revisions that are in force already stay good when their editor leaves the team. */
  readonly accepted = new Set<string>();

  constructor(services: Pick<Services, "store" | "reddit">, subreddit: Subreddit, priority: Priority) {
    this.#services = services;
    this.#subreddit = subreddit;
    this.#priority = priority;
  }

  async read(place: WikiPlace): Promise<PageState> {
    const { store, reddit } = this.#services;
    const { page, subreddit = this.#subreddit.name } = place;
    const state =
      this.seen.get(keyOf(place)) ??
      (await wikiPage(store.db, reddit, { subreddit, page }, this.#priority).catch(closed));
    this.seen.set(keyOf(place), state ?? "missing");
    return state ?? "missing";
  }

  /** The page, or why rules may not come from it. */
  async trusted(place: WikiPlace): Promise<WikiPage | string> {
    const state = await this.read(place);
    if (state === "missing") return "There is no such page.";
    if (state === "closed" && place.subreddit && this.#services.reddit.lacks.includes("other subreddits"))
      return `The connector reads only where its app is installed, and needs the "${PERMISSION_NAMES.wiki}" permission there.`;
    if (state === "closed")
      return `Reddit keeps the bot out of it. It needs the "${PERMISSION_NAMES.wiki}" permission, and a token with the wikiread scope.`;
    if (this.accepted.has(state.revisionId)) return state;
    if (state.text.trim() === "") return "The page is empty.";
    const { name } = this.#subreddit;
    const foreign = place.subreddit && !sameName(place.subreddit, name) ? place.subreddit : undefined;
    // A wiki can be open to anyone, and rules can ban.
    if (!state.revisedBy || !(await this.#isModerator(state.revisedBy, foreign)))
      return `It was last edited by ${state.revisedBy ? `u/${state.revisedBy}` : "an unknown account"}, who is not a moderator. Check it, then save it yourself.`;
    return !foreign || (await isShared(state.text, name)) ? state : `Its sharing key does not let r/${name} use it.`;
  }

  /** Loads a file with the pages that it pulls in. Throws a DocumentError. */
  async load(text: string): Promise<Rules> {
    const [pages, refusals]: [PageTexts, Record<string, string>] = [{}, {}];
    const untried = (place: WikiPlace): boolean => !(keyOf(place) in pages || keyOf(place) in refusals);
    for (let needed = pagesNeeded(text, pages); needed.some(untried); needed = pagesNeeded(text, pages)) {
      for (const place of needed) {
        if (!untried(place)) continue;
        const room = Object.keys({ ...pages, ...refusals }).length < MOST_PAGES;
        const page = room ? await this.trusted(place) : `A file can pull in ${MOST_PAGES} pages at most.`;
        if (typeof page === "string") refusals[keyOf(place)] = page;
        else pages[keyOf(place)] = { text: page.text, revisionId: page.revisionId };
      }
    }
    return loadRules(text, { pages, refusals });
  }

  /** Of the rules' own subreddit, or of the one that the page is in. */
  async #isModerator(user: string, foreign?: string): Promise<boolean> {
    if (this.#subreddit.moderators?.includes(user.toLowerCase())) return true;
    const theirs = foreign ? await this.#services.reddit.moderators(foreign, this.#priority).catch(closed) : "closed";
    return theirs !== "closed" && theirs.some(({ name }) => sameName(name, user));
  }
}

function closed(error: unknown): "closed" {
  if (error instanceof RedditError && !error.transient) return "closed";
  throw error;
}

const sharing = z.union([
  z.literal(true).transform(() => ({ include: undefined, exclude: undefined })),
  z.object({ include: textPatterns.optional(), exclude: textPatterns.optional() }),
  textPatterns.transform((include) => ({ include, exclude: undefined })),
]);

/** Another subreddit's whole file says who may use it. A page of parts is open to all who can read it. */
async function isShared(text: string, subreddit: string): Promise<boolean> {
  let file: Record<string, unknown>;
  try {
    file = fieldsOf(readDocument(text).value);
  } catch (error) {
    if (error instanceof DocumentError) return true;
    throw error;
  }
  if (file.runs === undefined) return true;
  const { data } = sharing.safeParse(file.sharing);
  const regexes = new RegexRunner();
  const listed = await Promise.all(
    (data?.include ?? data?.exclude ?? []).map((one) =>
      typeof one === "string" ? subreddit.toLowerCase().includes(one) : regexes.test(one, subreddit),
    ),
  );
  return data !== undefined && listed.includes(true) === (data.include !== undefined);
}
