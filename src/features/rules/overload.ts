import { sql } from "kysely";
import type { Services } from "../../pipeline/feature.ts";
import { subjectFor } from "../../pipeline/judging/subject.ts";
import { raiseNotice, resolveNotice } from "../../pipeline/notices.ts";
import { unfinishedJobs } from "../../store/jobs/backlog.ts";
import { cancelsDispatches } from "./dispatches/holding.ts";
import { rulesQueue } from "./start.ts";
import { rulesInForce } from "./versions.ts";

const OVERLOADED = "rules-overloaded";

/**
 * The items that wait for requests, as a share of the most that may. That is one for each request in Reddit's window:
 * more would wait in vain, and hold up their other checks meanwhile.
 */
async function waitingShare({ store, reddit }: Services): Promise<number> {
  const { rows } = await sql<{ waiting: number }>`
    select count(*)::int as waiting from ${unfinishedJobs(rulesQueue)} where data->'throttled' = 'true'`.execute(
    store.db,
  );
  return (rows[0]?.waiting ?? 0) / reddit.budget().limit;
}

/** Whether the item must be judged now, without what Reddit has yet to tell. */
export async function isTurnedAway(services: Services, itemId: string): Promise<boolean> {
  if ((await waitingShare(services)) < 1) return false;
  const { db } = services.store;
  const subject = await subjectFor(db, await services.reddit.botName(), itemId);
  const inForce = subject && (await rulesInForce(db, subject.subreddit.key, subject.settings));
  // The item may be the answer that calls off another's removal.
  return !inForce || !cancelsDispatches(inForce.rules);
}

/** The gap between the two shares keeps the warning from coming and going. */
export async function noticeOverload(services: Services): Promise<void> {
  const share = await waitingShare(services);
  if (share < 0.25) return resolveNotice(services.store, OVERLOADED);
  if (share < 0.9) return;
  await raiseNotice(services.store, {
    topic: OVERLOADED,
    title: "The rules need more requests than Reddit allows",
    text: "For many items, rules that need the author's history or account are skipped. The other checks still run, and make only a card where a skipped one could have spared the item. To use fewer requests, put a regex rule or an itemIs filter before such rules.",
  });
}
