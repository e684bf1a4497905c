import { changeCases, loadCase } from "../cases/case-log.ts";
import { recordFindings } from "../cases/findings.ts";
import { evaluate } from "../checks/rules/engine.ts";
import { normalName } from "../checks/rules/format/values.ts";
import { propose } from "../checks/rules/proposals.ts";
import { sourcesFor } from "../checks/rules/sources.ts";
import { rulesInForce } from "../checks/rules/versions.ts";
import { subjectFor } from "../checks/subject.ts";
import { exclusively } from "../db/store.ts";
import { MINUTE } from "../input/durations.ts";
import { storeItems } from "../items/stored-items.ts";
import { type RulesJob, rulesQueue } from "../jobs/queues.ts";
import { raiseNotice } from "../notices/notices.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import { shorten } from "../text/shorten.ts";
import type { Intake } from "./intake.ts";
import { gatherFacts } from "./rule-facts.ts";

/** Longer than one window of Reddit's request limit. After it, what Reddit has not answered is unavailable. */
const PATIENCE_MS = 15 * MINUTE;

/** Takes one item through its subreddit's rules. While Reddit is short of requests or failing, the item waits. */
export async function runRules(intake: Intake, job: RulesJob): Promise<void> {
  const { store, pace } = intake;
  const canWait = Date.now() - job.dueAt < PATIENCE_MS;
  try {
    await exclusively(store, `rules:${job.itemId}`, (locked) => run({ ...intake, store: locked }, job, canWait));
  } catch (error) {
    if (!(error instanceof RedditError && error.passing)) throw error;
    const backoffMs = Math.min(Math.max((Date.now() - job.dueAt) / 2, pace.pollMs), 15 * pace.pollMs);
    await store.jobs.enqueue(
      store.db,
      rulesQueue,
      { ...job, refresh: canWait && job.refresh },
      { delayMs: error.retryAfterMs + backoffMs },
    );
  }
}

async function run(
  intake: Intake,
  { itemId, arrival, delayS, dueAt, refresh }: RulesJob,
  canWait: boolean,
): Promise<void> {
  const { store, reddit } = intake;
  const { db } = store;
  const earlier = await db
    .selectFrom("ruleRuns")
    .select("arrival")
    .where((row) => row.and({ itemId, delayS }))
    .execute();
  if (arrival === "new" && earlier.some((one) => one.arrival === "new")) return;
  if (refresh) await storeItems(db, await reddit.current([itemId], "history"));
  const subject = await subjectFor(db, await reddit.botName(), itemId);
  const inForce = subject && (await rulesInForce(db, subject.subreddit.key, subject.settings));
  if (!inForce || subject.item.deleted) return;
  const { item, subreddit } = subject;
  const sources = sourcesFor(inForce.rules, item.kind, arrival, earlier.length > 0)
    .filter(({ delayUntil }) => delayUntil === delayS)
    .map(({ pollOn }) => pollOn);
  if (sources.length === 0) return;

  const facts = await gatherFacts(intake, subject, { sources, priority: "history", askedAt: new Date(dueAt), canWait });
  const triggered = (await evaluate(inForce.rules, facts)).filter(({ outcome }) => outcome === "triggered");
  const remember = db
    .insertInto("ruleRuns")
    .values({ itemId, arrival, delayS })
    .onConflict((row) => row.doNothing());
  if (triggered.length === 0) await remember.execute();
  else {
    await changeCases(store, async (store) => {
      const known = (await loadCase(store.db, "itemId", itemId))?.state.findings.map(({ check }) => check);
      const proposals = triggered.map((result) => {
        const { finding, ...proposal } = propose(result, item);
        const earlierName = known?.find((check) => normalName(check) === normalName(finding.check));
        return {
          ...proposal,
          finding: { ...finding, check: earlierName ?? finding.check },
          newMatter: arrival === "queue" && !earlierName,
        };
      });
      await recordFindings(store, item, proposals);
      await store.db.executeQuery(remember);
    });
  }
  for (const regex of facts.regexes.tooSlow) {
    await raiseNotice(store, {
      topic: `slow-regex:${inForce.version.id}`,
      title: `A regular expression in the rules of r/${subreddit.name} is too slow`,
      text: `${shorten(String(regex), 200)} was stopped on ${item.id}. Its rule is unavailable whenever that happens.`,
    });
  }
}
