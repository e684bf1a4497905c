import DataLoader from "dataloader";
import { sql } from "kysely";
import { LRUCache } from "lru-cache";
import { HOUR, MINUTE, SECOND } from "../../input/durations.ts";
import { sameName } from "../../input/names.ts";
import type { Subject } from "../../pipeline/check.ts";
import type { Services } from "../../pipeline/feature.ts";
import { LOG_WAIT_MS } from "../../pipeline/judging/recheck.ts";
import type { PostSearch } from "../../reddit/posts.ts";
import { ITEMS_PER_REQUEST, type Item, type Page, type Priority, type Reddit } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { readUsernotes, UnreadableUsernotes, USERNOTES_PAGE, usernotesOf } from "../../reddit/toolbox-usernotes.ts";
import { type Db, findRows } from "../../store/db/db.ts";
import { ensureHistory, heldHistory, UNAVAILABLE_BECAUSE, wholeHistory } from "../../store/items/author-history.ts";
import { isInModQueue, reportsAt } from "../../store/items/mod-queue-entries.ts";
import { wikiPage } from "../../store/subreddits/wiki-pages.ts";
import { RegexRunner } from "../../text/regex-runner.ts";
import { awaitsQueueReading, pastComments, scoreSettings, userScore } from "../score/index.ts";
import { type Facts, type History, type Source, Unavailable } from "./facts.ts";
import { isFinal } from "./waiting.ts";

export interface FactsOptions {
  sources: readonly Source[];
  /** The dispatch that has brought the item, which no longer counts as waiting. */
  dispatchId?: string;
  priority: Priority;
  /** A history from shortly before this time is recent enough. */
  askedAt: Date;
  /** A failure that may pass is thrown, so that the item can come back. Otherwise it reads "unavailable". */
  canWait: boolean;
}

export type Inquiry = Pick<FactsOptions, "askedAt" | "canWait">;

const HISTORY_GOOD_FOR_MS = 10 * SECOND;
/** Reddit stops near 1,000 activities. */
const MOST_PAGES = 11;
/** Reddit's search gives about 250 results. */
const MOST_SEARCH_PAGES = 3;
const TOP_COMMENTS = 20;
/** As in ContextMod. It also lets an item that had to wait for requests go on where it was. */
const SEARCH_KEPT_MS = 20 * MINUTE;

/** Answers that hardly change, kept from one item to the next. */
const recentAnswers = new WeakMap<Reddit, LRUCache<string, { answer: unknown }>>();

/** Answers the rules' questions about one item from what is stored, and else from Reddit. Each is asked once. */
export async function gatherFacts(sources: Services, subject: Subject, options: FactsOptions): Promise<Facts> {
  const { store, reddit } = sources;
  const { db } = store;
  const { item, subreddit, settings, now } = subject;
  const { priority } = options;
  const recent = recentAnswers.get(reddit) ?? new LRUCache({ maxSize: 10_000, sizeCalculation: sizeOf });
  recentAnswers.set(reddit, recent);

  let hurried = false;
  const asked = new Map<string, Promise<unknown>>();
  function once<T>(question: string, ask: () => Promise<T>, keepMs = 0): Promise<T> {
    const answer = async (): Promise<T> => {
      const kept = keepMs > 0 && priority !== "interactive" && recent.get(question);
      if (kept) return kept.answer as T;
      const fresh = await ask().catch((error: unknown) => {
        const final = error instanceof UnreadableUsernotes || isFinal(error, options.canWait);
        hurried ||= final && error instanceof RedditError && error.transient;
        throw final ? new Unavailable(error.message) : error;
      });
      if (keepMs > 0) recent.set(question, { answer: fresh }, { ttl: keepMs });
      return fresh;
    };
    if (!asked.has(question)) asked.set(question, answer());
    return asked.get(question) as Promise<T>;
  }

  const history = async (pages: number): Promise<History> => {
    const freshSince = new Date(options.askedAt.getTime() - HISTORY_GOOD_FOR_MS);
    const availability = await ensureHistory(sources, item.author, {
      depth: pages * ITEMS_PER_REQUEST,
      freshSince,
      priority,
    });
    const held = await heldHistory(db, item.author);
    if (availability !== "available" || !held)
      throw new Unavailable(UNAVAILABLE_BECAUSE[availability === "available" ? "hidden" : availability]);
    return { activities: await wholeHistory(db, held, item.id), complete: held.complete || pages >= MOST_PAGES };
  };
  const findPosts = async (search: PostSearch, pages: number): Promise<History> => {
    const activities: Item[] = [];
    let from: string | undefined;
    for (let page = 1; page <= pages && (page === 1 || from); page++) {
      // By post, since a later one with the same title must find this one.
      const question = `search ${item.postId} ${page} ${JSON.stringify(search)}`;
      const { entries, next } = await once(
        question,
        () => reddit.posts.find(search, { priority, from }),
        SEARCH_KEPT_MS,
      );
      activities.push(...entries);
      from = next;
    }
    return { activities, complete: !from || pages >= MOST_SEARCH_PAGES };
  };
  const items = batched((ids) => reddit.current(ids, priority), "id", "");
  const subreddits = batched((names) => reddit.subredditFacts(names, priority), "name", "r/");

  return {
    item,
    now,
    sources: options.sources,
    botName: await reddit.botName(),
    lacks: reddit.lacks,
    moderators: subreddit.moderators ?? [],
    regexes: new RegexRunner(),
    wasHurried: () => hurried,
    history: (pages) => once(`history ${pages}`, () => history(pages)),
    account: () => once(`account ${item.author}`, () => reddit.people.account(item.author, priority), 10 * MINUTE),
    isApproved: async () =>
      once(
        `approved ${subreddit.key} ${item.author} ${await approvalChanges(db, item.author)}`,
        () => reddit.people.isApproved(subreddit.name, item.author, priority),
        MINUTE,
      ),
    record: () => once("record", () => reddit.people.record(subreddit.name, item.author, priority)),
    usernotes: () =>
      once("usernotes", async () => {
        const page = await wikiPage(db, reddit, { subreddit: subreddit.name, page: USERNOTES_PAGE }, priority);
        return usernotesOf(readUsernotes(page?.text ?? ""), item.author);
      }),
    score: () =>
      once("score", async () => {
        if (!subreddit.backfilled) throw new Unavailable("the subreddit's past is still being read");
        // A moderator who tries a rule wants an answer now, and nothing acts on it.
        if (priority !== "interactive" && (await awaitsQueueReading(db, item)))
          throw new RedditError(
            "throttled",
            "the mod queue has yet to be read, and the User Score depends on it",
            LOG_WAIT_MS,
          );
        const { window, ignoredMods } = scoreSettings.valuesIn(settings);
        return userScore(
          await pastComments(db, { author: item.author, subreddit: subreddit.key, limit: window, before: item }),
          ignoredMods,
        );
      }),
    isInModQueue: (id) => once(`queued ${id}`, () => isInModQueue(db, id)),
    reportsAt: (id, time) => reportsAt(db, id, time),
    dispatches: async (itemId) =>
      (await findRows(db, "dispatches", { itemId, waiting: true }))
        .filter(({ id }) => id !== options.dispatchId)
        .map(({ identifier }) => identifier),
    findPosts,
    topComments: (id) =>
      once(`comments ${id}`, () => reddit.posts.topComments(id, TOP_COMMENTS, priority), SEARCH_KEPT_MS),
    otherItem: (id) => once(`item ${id}`, () => items.load(id), MINUTE),
    subreddit: (name) => once(`subreddit ${name}`, () => subreddits.load(name), 6 * HOUR),
    wikiPage: (page, home = subreddit.name) =>
      once(`wiki ${home} ${page}`, async () => {
        const found = await wikiPage(db, reddit, { subreddit: home, page }, priority);
        if (!found) throw new Unavailable(`r/${home} has no wiki page ${page} in its old wiki, on old.reddit.com`);
        return found.text;
      }),
  };
}

/** In items, of which a search holds a hundred. */
function sizeOf({ answer }: { answer: unknown }): number {
  const list = Array.isArray(answer) ? answer : (answer as Partial<Page<Item>> | null)?.entries;
  return 1 + (list?.length ?? 0);
}

/** Once the bot has changed whether someone is approved, what Reddit said before is stale, in every process. */
async function approvalChanges(db: Db, author: string): Promise<number> {
  const { rows } = await sql`
    select from actions join items on items.id = item_id
    where author_key = ${author.toLowerCase()} and status = 'done' and request->>'type' in ('approve-user', 'unapprove-user')
  `.execute(db);
  return rows.length;
}

/** Questions that are asked together go into one request. */
function batched<Key extends string, T extends Record<Key, string>>(
  fetch: (keys: readonly string[]) => Promise<T[]>,
  field: Key,
  prefix: string,
): DataLoader<string, T> {
  return new DataLoader(async (keys) => {
    const found = await fetch(keys);
    const absent = (key: string): Unavailable => new Unavailable(`Reddit does not show ${prefix}${key}`);
    return keys.map((key) => found.find((one) => sameName(one[field], key)) ?? absent(key));
  });
}
