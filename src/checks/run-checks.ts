import { sql } from "kysely";
import { type Proposal, recordFindings } from "../cases/findings.ts";
import type { Store } from "../db/store.ts";
import { findItem } from "../items/stored-items.ts";
import { loadSettings } from "../settings/stored-settings.ts";
import { findWatched } from "../subreddits/watch-list.ts";
import { CHECKS } from "./all-checks.ts";
import { isExempt } from "./exemptions.ts";

/** One item that fails does not keep the others waiting. The job is then run again, which is harmless. */
export async function runChecks(store: Store, botName: string, itemIds: readonly string[]): Promise<void> {
  const failures: unknown[] = [];
  for (const id of itemIds) await checkItem(store, botName, id).catch((error) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}

async function checkItem(store: Store, botName: string, id: string): Promise<void> {
  const { db } = store;
  const stored = await findItem(db, id);
  const subreddit = stored && (await findWatched(db, stored.subreddit));
  if (!stored?.author || !subreddit || stored.createdAt < subreddit.watchedSince) return;
  const item = { ...stored, author: stored.author };
  const settings = await loadSettings(db, subreddit.key);
  if (isExempt(item.author, subreddit, settings, botName)) return;

  const proposals: Proposal[] = [];
  for (const check of CHECKS) {
    const judgement = await check.judge(db, { item, subreddit, settings });
    if (!judgement) continue;
    const measured = JSON.stringify(judgement.measured);
    await db
      .insertInto("measurements")
      .values({ itemId: id, checkName: check.name, measured })
      .onConflict((row) => row.columns(["itemId", "checkName"]).doUpdateSet({ measured, measuredAt: sql`now()` }))
      .execute();
    if (judgement.proposal) proposals.push(judgement.proposal);
  }
  if (proposals.length > 0) await recordFindings(store, item, proposals);
}
