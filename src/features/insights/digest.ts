import type { Card } from "../../chat/card.ts";
import { DAY, MINUTE } from "../../input/durations.ts";
import { defineWorker, type Worker } from "../../pipeline/feature.ts";
import { type Db, inLockedTransaction, type Store } from "../../store/store.ts";
import { shorten } from "../../text/shorten.ts";
import { claimDueSubreddits, type DueSubreddit } from "./digest-schedule.ts";
import { roundedPeriod } from "./numbers.ts";
import { updateCardOutcomes } from "./stats/card-outcomes.ts";
import { cardFigures } from "./stats/figures.ts";
import { cardLines } from "./stats/wording.ts";

export const DIGEST_CARD = "digest";

/** How far a digest looks back after a gap, and how long one waits for a chat that is down. */
const LONGEST_PERIOD_MS = 7 * DAY;
const LONGEST_LIST = 300;

/** A digest is stored as drawn, so a retry shows what the first attempt would have. It holds no user's text or name. */
export async function drawDigest(db: Db, id: string): Promise<Card | undefined> {
  return (await db.selectFrom("digests").select("card").where("id", "=", id).executeTakeFirst())?.card;
}

/** Looks at the top of each minute. A job that slept until the time itself would miss a change of settings. */
export const digestWorker: Worker = defineWorker({ name: "digest", workers: 1, chain: true }, async ({ store }) => {
  // Also with the digest off, so that `/stats` never has much to catch up on.
  await updateCardOutcomes(store.db);
  await postDueDigests(store, new Date());
  await store.jobs.enqueue(store.db, digestWorker.queue, {}, { delayMs: MINUTE - (Date.now() % MINUTE) });
});

/** Subreddits that are due together, and for the same period, share one digest. */
export function postDueDigests(store: Store, now: Date): Promise<void> {
  return inLockedTransaction(store, DIGEST_CARD, async ({ db, jobs }) => {
    const due = await claimDueSubreddits(db, now);
    const oldest = new Date(+now - LONGEST_PERIOD_MS);
    const startOf = ({ lastAt }: DueSubreddit): number => Math.max(+(lastAt ?? +now - DAY), +oldest);
    for (const since of new Set(due.map(startOf))) {
      const together = due.filter((subreddit) => startOf(subreddit) === since);
      const card = await digestOf(db, together, new Date(since), now);
      if (!card) continue;
      const { id } = await db
        .insertInto("digests")
        .values({ madeAt: now, card: JSON.stringify(card) })
        .returning("id")
        .executeTakeFirstOrThrow();
      await jobs.showCard(db, { source: DIGEST_CARD, id });
    }
    if (due.length > 0) await db.deleteFrom("digests").where("madeAt", "<", oldest).execute();
  });
}

async function digestOf(db: Db, subreddits: DueSubreddit[], since: Date, now: Date): Promise<Card | undefined> {
  const figures = await cardFigures(db, { subreddits: subreddits.map(({ key }) => key), since });
  if (figures.answers.size === 0 && !figures.waits && !figures.open && !figures.mail) return undefined;
  return {
    title: `Daily digest: the last ${roundedPeriod(+now - +since)}`,
    tone: "neutral",
    body: [[shorten(subreddits.map(({ name }) => `r/${name}`).join(", "), LONGEST_LIST)], ...cardLines(figures, now)],
    // One for several subreddits follows the team's routes.
    ...(subreddits.length === 1 && { about: { subreddit: subreddits[0]?.name, kinds: [DIGEST_CARD], open: false } }),
  };
}
