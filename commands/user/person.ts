import { type MeasuredScore, measureScore } from "../../src/features/score/author-report.ts";
import { sameName } from "../../src/input/names.ts";
import type { Context } from "../../src/pipeline/feature.ts";
import type { Account, Ban } from "../../src/reddit/people.ts";
import { ITEMS_PER_REQUEST, type Item, type Note } from "../../src/reddit/reddit.ts";
import { RedditError } from "../../src/reddit/reddit-error.ts";
import { readUsernotes, UnreadableUsernotes, USERNOTES_PAGE, usernotesOf } from "../../src/reddit/toolbox-usernotes.ts";
import { hasPermission } from "../../src/store/subreddits/roster.ts";
import { findWatched } from "../../src/store/subreddits/watch-list.ts";
import { wikiPage } from "../../src/store/subreddits/wiki-pages.ts";
import { type LatestItem, latestItems } from "./latest-items.ts";
import { type PastDecisions, pastDecisions } from "./past-decisions.ts";

/** Each part is asked for on its own, so that one refusal costs only its line. */
export type Answer<T> = T | RedditError;

/** Its author is left out where that is the bot, which writes for the whole team. */
export type ShownNote = Omit<Note, "author"> & { author: string | null };

export interface Person {
  name: string;
  subreddit: string;
  isModerator: boolean;
  account: Answer<Account | "suspended" | "missing">;
  ban: Answer<Ban | undefined>;
  muted: Answer<boolean>;
  /** When each ban on Reddit's record began. `some` where the route does not tell a ban from an unban. */
  bannedAt: Date[] | "some";
  modNotes: Answer<ShownNote[]>;
  toolboxNotes: ShownNote[];
  /** Its first page. */
  profile: Answer<Item[]>;
  latest: LatestItem[];
  score: MeasuredScore;
  decisions: PastDecisions;
}

const NOW = "interactive";

export async function lookUpPerson(context: Context, typed: string, subreddit: string): Promise<Person> {
  const { reddit, store } = context;
  const watched = await findWatched(store.db, subreddit);
  const [botName, account, ban, muted, record, profile, toolboxNotes, decisions] = await Promise.all([
    answer(reddit.botName()),
    answer(reddit.people.account(typed, NOW)),
    answer(reddit.people.banOf(subreddit, typed, NOW)),
    answer(reddit.people.isMuted(subreddit, typed, NOW)),
    answer(readRecord(context, subreddit, typed)),
    answer(reddit.history(typed, { priority: NOW }).then(({ entries }) => entries)),
    hasPermission(watched?.botPermissions ?? null, "wiki") ? readToolboxNotes(context, subreddit, typed) : [],
    pastDecisions(store.db, typed, subreddit),
  ]);
  const listed = orElse(profile, []);
  const [latest, score] = await Promise.all([
    latestItems(context, typed, listed, { askReddit: !(profile instanceof RedditError && profile.transient) }),
    measureScore(context, typed, subreddit, { readProfile: listed.length > 0 }),
  ]);
  const unsigned = (note: ShownNote): ShownNote =>
    sameName(note.author, orElse(botName, null)) ? { ...note, author: null } : note;
  return {
    name: latest[0]?.item.author ?? typed,
    subreddit,
    isModerator: watched?.moderators?.includes(typed.toLowerCase()) ?? false,
    account,
    ban,
    muted,
    bannedAt: orElse(record, undefined)?.bannedAt ?? [],
    modNotes: record instanceof RedditError ? record : record.notes.map(unsigned),
    toolboxNotes: toolboxNotes.map(unsigned),
    profile,
    latest,
    score,
    decisions,
  };
}

export function orElse<T, Fallback>(answer: Answer<T>, fallback: Fallback): T | Fallback {
  return answer instanceof RedditError ? fallback : answer;
}

function answer<T>(asking: Promise<T>): Promise<Answer<T>> {
  return asking.catch((error: unknown) => (error instanceof RedditError ? error : Promise.reject(error)));
}

async function readRecord(
  { reddit }: Context,
  subreddit: string,
  name: string,
): Promise<{ notes: ShownNote[]; bannedAt: Person["bannedAt"] }> {
  const record = await reddit.people.record(subreddit, name, NOW);
  const written = record.flatMap(({ moderator: author, note: text, label, createdAt }) =>
    text ? { author, text, label, createdAt } : [],
  );
  // A change of term is logged as a ban too.
  const bans = record.filter(({ action, details }) => action === "banuser" && !details?.startsWith("changed"));
  return {
    // Approvals and removals may have pushed the notes off a full page.
    notes: record.length < ITEMS_PER_REQUEST ? written : await reddit.notes(subreddit, name, NOW),
    bannedAt: record.some(({ type, action }) => type === "BAN" && !action)
      ? "some"
      : bans.map(({ createdAt }) => createdAt),
  };
}

/** Most teams have none, so a failure is not worth a line. */
async function readToolboxNotes({ store, reddit }: Context, subreddit: string, name: string): Promise<ShownNote[]> {
  try {
    const page = await wikiPage(store.db, reddit, { subreddit, page: USERNOTES_PAGE }, NOW);
    const notes = usernotesOf(readUsernotes(page?.text ?? ""), name);
    return notes.map(({ moderator, text, type, createdAt }) => ({ author: moderator, text, label: type, createdAt }));
  } catch (error) {
    if (error instanceof RedditError || error instanceof UnreadableUsernotes) return [];
    throw error;
  }
}
