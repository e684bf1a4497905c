import type { Block } from "../src/chat/card.ts";
import { optional } from "../src/chat/command.ts";
import { findRuns } from "../src/features/repeats/counting.ts";
import { disguisedCopies } from "../src/features/repeats/disguised.ts";
import { repeatsSettings } from "../src/features/repeats/settings.ts";
import { describeCount, listCopies } from "../src/features/repeats/wording.ts";
import { comparison, meets } from "../src/input/comparison.ts";
import { SECOND } from "../src/input/durations.ts";
import { InputError } from "../src/input/input-error.ts";
import { onOff } from "../src/input/values.ts";
import { awaitAction } from "../src/pipeline/actions/await-action.ts";
import { addModNote } from "../src/pipeline/actions/mod-notes.ts";
import { headingOf } from "../src/pipeline/cards/excerpt.ts";
import { changeCases } from "../src/pipeline/cases/case-log.ts";
import { requestVerdictFromElsewhere } from "../src/pipeline/cases/request-action.ts";
import { latestVerdict, standingOf } from "../src/pipeline/cases/verdicts.ts";
import { nameOf } from "../src/pipeline/cases/wording.ts";
import { type Context, defineCommand } from "../src/pipeline/feature.ts";
import type { Item } from "../src/reddit/reddit.ts";
import { ensureHistory, storedHistory, UNAVAILABLE_BECAUSE } from "../src/store/items/author-history.ts";
import { fetchLinkedItem } from "../src/store/items/linked-item.ts";
import { findItem } from "../src/store/items/stored-items.ts";
import { loadSettings } from "../src/store/settings/stored-settings.ts";
import { findWatched } from "../src/store/subreddits/watch-list.ts";
import { linkOption } from "./options.ts";

const COPIES_IN_A_REPLY = 12;
/** Long enough to ask again with another threshold, or with remove, at no cost. */
const HISTORY_GOOD_FOR_MS = 30 * SECOND;

export const repeats = defineCommand({
  name: "repeats",
  description: "Count how often an author has repeated a post or comment",
  options: {
    link: linkOption,
    threshold: optional({ description: "What to test the count against, such as >= 3", parse: comparison.parse }),
    remove: optional({ description: "Remove the item if the threshold is met", parse: onOff.parse, input: "switch" }),
    modnote: optional({ description: "Add a mod note if the threshold is met", parse: onOff.parse, input: "switch" }),
  },
  async run(typed, context) {
    const { db } = context.store;
    const fetched = await fetchLinkedItem(context.store, context.reddit, typed.link);
    const { id, author, subreddit, createdAt } = fetched;
    const item = await findItem(db, id);
    if (!item || !author) throw new InputError("History unavailable: the author's account has been deleted.");
    const settings = repeatsSettings.valuesIn(await loadSettings(db, subreddit));
    const { threshold = settings.threshold, remove = settings.remove, modnote = settings.modnote } = typed;

    const freshSince = new Date(Math.max(Date.now() - HISTORY_GOOD_FOR_MS, createdAt.getTime() + SECOND));
    const availability = await ensureHistory(context, author, {
      depth: settings.window,
      freshSince,
      priority: "interactive",
    });
    if (availability !== "available") {
      throw new InputError(
        `History unavailable for u/${author}: ${UNAVAILABLE_BECAUSE[availability]}. Nothing was done.`,
      );
    }
    const history = await storedHistory(db, { item, limit: settings.window, upToItem: false });
    const { longest: run } = findRuns(history, item, settings);
    const { longest: wider } = findRuns(history, item, settings, await disguisedCopies(db, item, history));
    const summary = describeCount(run.length, threshold);

    const done: Block[] = [];
    if ((remove || modnote) && run.length > 0 && meets(run.length, threshold)) {
      if (!(await findWatched(db, subreddit))) done.push([`r/${subreddit} is not watched, so nothing was done there.`]);
      else {
        if (remove) done.push([await removeItem(context, fetched)]);
        const note = { subreddit, user: author, text: summary, label: "SPAM_WATCH", itemId: id } as const;
        if (modnote) done.push(...(await addModNote(context.store, note, context.moderator)).body.slice(0, 1));
      }
    }
    // A card counts these too, and the two must not seem to disagree.
    const disguised =
      wider.length > run.length ? [[`With the same link or passage under other words: ${wider.length}.`]] : [];
    return {
      ...headingOf(item),
      body: [[{ bold: summary }], ...done, ...disguised, ...listCopies(run, item, COPIES_IN_A_REPLY)],
    };
  },
});

/** Returns what came of it. The moderator asked before seeing the item's state, so another's decision stands. */
async function removeItem({ store, moderator }: Context, item: Item): Promise<string> {
  const requested = await changeCases(store, async (store) => {
    // The item is fresh from Reddit, so a stored verdict counts only if it shows no removal or approval.
    const verdict = item.removedBy || item.approvedBy ? undefined : await latestVerdict(store.db, item.id);
    const standing = standingOf(item, verdict);
    if ("by" in standing) return `Not removed: it was already ${standing.state} by ${nameOf(standing.by)}.`;
    const intent = { request: { type: "remove" }, by: moderator, subreddit: item.subreddit, itemId: item.id } as const;
    return (
      (await requestVerdictFromElsewhere(store, intent)) ?? "Not removed: another moderator is acting on it right now."
    );
  });
  if (typeof requested === "string") return requested;
  const { status, reason } = await awaitAction(store.db, requested.id);
  if (status === "pending") return "Reddit is slow. The removal is queued; the channel is told if it fails.";
  return status === "done"
    ? `🚫 This ${item.kind} was removed. Its copies were left alone.`
    : `⚠️ Not removed. ${reason}.`;
}
