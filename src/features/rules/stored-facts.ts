import type { Subject } from "../../pipeline/check.ts";
import type { Account } from "../../reddit/people.ts";
import { ITEMS_PER_REQUEST } from "../../reddit/reddit.ts";
import { readUsernotes, UnreadableUsernotes, USERNOTES_PAGE, usernotesOf } from "../../reddit/toolbox-usernotes.ts";
import { type Db, findRows } from "../../store/db/db.ts";
import { heldHistory, UNAVAILABLE_BECAUSE } from "../../store/items/author-history.ts";
import { isInModQueue, reportsAt } from "../../store/items/mod-queue-entries.ts";
import { isErased } from "../../store/items/text-retention.ts";
import { isFilter } from "../../text/reddit-site.ts";
import { RegexRunner } from "../../text/regex-runner.ts";
import { pastComments, scoreSettings, userScore } from "../score/index.ts";
import { type Facts, type History, type PollSource, Unavailable } from "./facts.ts";
import { historyAsOf, itemAsOf } from "./past-items.ts";

/** The team's stored items, or an archive. */
export interface Past {
  db: Db;
  /** Begins the reason why a rule is unavailable, and goes on as in "the author's account". */
  lacks: string;
  botName?: string;
  account?(name: string): Promise<Account | "suspended" | undefined>;
}

/** Reddit stops near 1,000 activities. */
const MOST_PAGES = 10;

/** Answers the rules' questions from stored data alone, as it stood at `subject.now`. Reddit is never asked. */
export function storedFacts(past: Past, subject: Subject, sources: readonly PollSource[], now = subject.now): Facts {
  const { db } = past;
  const { item, subreddit, settings, now: known } = subject;
  const lacking = (what: string): never => {
    throw new Unavailable(`${past.lacks} ${what}`);
  };
  const otherItem = async (id: string) => (await itemAsOf(db, { id, known })) ?? lacking("a parent post or comment");
  const wikiPage = async (page: string, home = subreddit.name): Promise<string> => {
    const [copy] = await findRows(db, "wikiPages", { subreddit: home.toLowerCase(), page: page.toLowerCase() });
    return copy?.content?.text ?? lacking(`the wiki page ${page}`);
  };

  async function readHistory(pages: number): Promise<History> {
    const held = (await heldHistory(db, item.author)) ?? lacking("the author's history");
    if (held.availability !== "available") throw new Unavailable(UNAVAILABLE_BECAUSE[held.availability]);
    const most = pages * ITEMS_PER_REQUEST;
    const stored = await historyAsOf(db, { item, known, since: held.reachesBackTo, most });
    const erasedAt = stored.findIndex(isErased);
    const activities = erasedAt < 0 ? stored : stored.slice(0, erasedAt);
    const complete = erasedAt < 0 && (stored.length < most ? held.complete : pages >= MOST_PAGES);
    if (!complete && activities.length <= most - ITEMS_PER_REQUEST) lacking("enough of the author's history");
    return { activities, complete };
  }
  const histories = new Map<number, Promise<History>>();

  return {
    item,
    now,
    sources,
    botName: past.botName ?? "",
    moderators: subreddit.moderators ?? [],
    regexes: new RegexRunner(),
    history(pages) {
      const history = histories.get(pages) ?? readHistory(pages);
      histories.set(pages, history);
      return history;
    },
    account: async () => (await past.account?.(item.author)) ?? lacking("the author's account"),
    isApproved: async () => lacking("who is an approved user"),
    dispatches: async () => lacking("what was dispatched"),
    findPosts: async () => lacking("a search of Reddit"),
    topComments: async () => lacking("other posts' comments"),
    record: async () => lacking("mod notes"),
    subreddit: async () => lacking("whether a subreddit is NSFW or quarantined"),
    async usernotes() {
      const page = await wikiPage(USERNOTES_PAGE);
      try {
        return usernotesOf(readUsernotes(page), item.author).filter(({ createdAt }) => createdAt <= known);
      } catch (error) {
        throw error instanceof UnreadableUsernotes ? new Unavailable(error.message) : error;
      }
    },
    async score() {
      if (!subreddit.backfilled) throw new Unavailable("the subreddit's past is still being read");
      const { window, ignoredMods } = scoreSettings.valuesIn(settings);
      const query = { author: item.author, subreddit: subreddit.key, limit: window, before: item, asOf: known };
      return userScore(await pastComments(db, query), ignoredMods);
    },
    async isInModQueue(id) {
      const { removedBy, traits } = await otherItem(id);
      if (removedBy === null) return traits.reports.length > 0;
      if (!isFilter(removedBy)) return false;
      // Only the queue itself tells a filter's hold on a comment from its removal.
      return traits.filtered || (await isInModQueue(db, id)) || lacking("what was in the mod queue");
    },
    reportsAt: (id, time) => reportsAt(db, id, time),
    otherItem,
    wikiPage,
  };
}
