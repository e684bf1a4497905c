import { HOUR } from "../../input/durations.ts";
import { isRefusal, RedditError } from "../../reddit/reddit-error.ts";
import { inTransaction } from "../../store/store.ts";
import { readRoster } from "../../store/subreddits/roster.ts";
import {
  findWatched,
  lostTopic,
  type Subreddit,
  updateSubreddits,
  watchingFromNow,
} from "../../store/subreddits/watch-list.ts";
import type { Services } from "../feature.ts";
import { raiseNotice, resolveNotice } from "../notices.ts";
import { isPolled } from "../pace.ts";
import { backfillQueue } from "./backfill.ts";

/** The mod log tells us of changes to a team, so this is only a safety net. */
const ROSTER_LIFE_MS = 6 * HOUR;
const ROSTERS_PER_POLL = 20;
const OLD_ROSTER = "old-roster:";
const LISTING_CLOSED = "Reddit refuses the bot its posts, its comments or its mod log";

/** Reads the moderator lists that are due, and with them whether the bot may work in each subreddit. */
export async function refreshAccess(
  services: Services,
  subreddits: Subreddit[],
): Promise<PromiseSettledResult<void>[]> {
  const due = subreddits.filter((subreddit) => isRosterDue(services, subreddit));
  return Promise.allSettled(due.slice(0, ROSTERS_PER_POLL).map((subreddit) => refresh(services, subreddit)));
}

/** The same for one subreddit. Undefined if it cannot be read. */
export async function withAccess(services: Services, known: Subreddit): Promise<Subreddit | undefined> {
  const due = isRosterDue(services, known);
  if (due) await refresh(services, known).catch((error: unknown) => keepOldRoster(services, known, error));
  const subreddit = due ? await findWatched(services.store.db, known.name) : known;
  return subreddit && isReadable(subreddit) ? subreddit : undefined;
}

/** A list that may be out of date is better than reading nothing. */
async function keepOldRoster({ store, pace }: Services, subreddit: Subreddit, error: unknown): Promise<void> {
  if (!(error instanceof RedditError) || !isReadable(subreddit)) throw error;
  const dueIfReadAt = Date.now() - ROSTER_LIFE_MS;
  // It stays due, and from now on we know since when.
  if (!subreddit.rosterReadAt) return updateSubreddits(store.db, [subreddit], { rosterReadAt: new Date(dueIfReadAt) });
  if (dueIfReadAt - +subreddit.rosterReadAt < pace.outageNoticeMs || !isPolled(subreddit, pace)) return;
  await raiseNotice(store, {
    topic: OLD_ROSTER + subreddit.key,
    title: `Modroom cannot read the moderator list of r/${subreddit.name}`,
    text: `${error.message}. It keeps trying, and until then checks any new moderator like other users.`,
  });
}

export function isRosterDue({ pace }: Services, { rosterReadAt, lostReason }: Subreddit): boolean {
  return !rosterReadAt || Date.now() - +rosterReadAt > (lostReason ? pace.lostRetryMs : ROSTER_LIFE_MS);
}

export function isReadable({ moderators, lostReason }: Subreddit): boolean {
  return moderators !== null && !lostReason;
}

/** For a subreddit whose listing was refused. Its moderator list usually says why. */
export async function markLost(services: Services, subreddit: Subreddit): Promise<void> {
  const roster = await readRoster(services.reddit, subreddit.name, "intake");
  await recordLoss(services, subreddit, "lostReason" in roster ? roster.lostReason : LISTING_CLOSED);
}

async function refresh(services: Services, subreddit: Subreddit): Promise<void> {
  const { key, name, lostReason, moderators, backfilled } = subreddit;
  const roster = await readRoster(services.reddit, name, "intake");
  if ("lostReason" in roster) return recordLoss(services, subreddit, roster.lostReason);
  if (lostReason && !(await listingsAreOpen(services, name))) return recordLoss(services, subreddit, LISTING_CLOSED);

  await inTransaction(services.store, async (store) => {
    // Where the bot was never let in, watching begins only now.
    const beginning = lostReason && !moderators ? watchingFromNow() : {};
    await updateSubreddits(store.db, [subreddit], {
      ...roster,
      ...beginning,
      lostReason: null,
      rosterReadAt: new Date(),
    });
    await resolveNotice(store, lostTopic(key));
    await resolveNotice(store, OLD_ROSTER + key);
    if (!backfilled && (lostReason || !moderators)) {
      await store.jobs.enqueue(store.db, backfillQueue, { subreddit: key, feed: "comments" }, { priority: 1 });
    }
  });
  if (lostReason) services.log.info({ subreddit: name }, "The subreddit can be read again");
}

async function recordLoss({ store, log }: Services, subreddit: Subreddit, lostReason: string): Promise<void> {
  const { key, name } = subreddit;
  if (!subreddit.lostReason) log.warn({ subreddit: name, reason: lostReason }, "Cannot read a subreddit");
  await inTransaction(store, async (store) => {
    await updateSubreddits(store.db, [subreddit], { lostReason, rosterReadAt: new Date() });
    await raiseNotice(store, {
      topic: lostTopic(key),
      title: `Modroom cannot read r/${name}`,
      text: `The cause: ${lostReason}. Other subreddits go on, and this one resumes by itself once that is mended.`,
    });
  });
}

async function listingsAreOpen({ reddit }: Services, name: string): Promise<boolean> {
  try {
    for (const read of [reddit.modLog, reddit.newComments, reddit.newPosts]) await read([name], { priority: "intake" });
    return true;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}
