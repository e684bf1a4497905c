import { MINUTE } from "../../input/durations.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import type { Services } from "../../pipeline/feature.ts";
import { subjectFor } from "../../pipeline/judging/subject.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { findRows, insertNew } from "../../store/db/db.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { exclusively, type Store } from "../../store/store.ts";
import { evaluate } from "./engine.ts";
import { gatherFacts } from "./gather-facts.ts";
import { prepareForRules } from "./old-items.ts";
import { recordTriggered, reportSlowRegexes } from "./record-results.ts";
import { rerun } from "./reruns.ts";
import { sourcesFor } from "./sources.ts";
import { type RulesJob, rulesQueue } from "./start.ts";
import { rulesInForce } from "./versions.ts";

/** Longer than one window of Reddit's request limit. After it, what Reddit has not answered is unavailable. */
const TIMEOUT_MS = 15 * MINUTE;

/** Takes one item through its subreddit's rules. While Reddit is short of requests or failing, the item waits. */
export async function runRules(services: Services, job: RulesJob): Promise<void> {
  const { store, pace } = services;
  const canWait = Date.now() - job.dueAt < TIMEOUT_MS;
  try {
    if (!job.change && !(await prepareForRules(services, job.itemId))) return;
    await exclusively(store, `rules:${job.itemId}`, (locked) =>
      (job.change ? rerun : run)({ ...services, store: locked }, job, canWait),
    );
  } catch (error) {
    if (!(error instanceof RedditError && error.transient)) throw error;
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
  services: Services,
  { itemId, arrival, delayS, dueAt, refresh }: RulesJob,
  canWait: boolean,
): Promise<void> {
  const { store, reddit } = services;
  const { db } = store;
  const earlier = await findRows(db, "ruleRuns", { itemId, delayS });
  if (arrival === "new" && earlier.some((one) => one.arrival === "new")) return;
  if (refresh) await storeItems(store, await reddit.current([itemId], "rules"));
  const subject = await subjectFor(db, await reddit.botName(), itemId);
  const inForce = subject && (await rulesInForce(db, subject.subreddit.key, subject.settings));
  if (!inForce || subject.item.deleted) return;
  const { item } = subject;
  const sources = sourcesFor(inForce.rules, item.kind, arrival, earlier.length > 0)
    .filter(({ delayUntil }) => delayUntil === delayS)
    .map(({ pollOn }) => pollOn);
  if (sources.length === 0) return;

  const facts = await gatherFacts(services, subject, {
    sources,
    priority: "rules",
    askedAt: new Date(dueAt),
    canWait,
  });
  const triggered = (await evaluate(inForce.rules, facts)).filter(({ outcome }) => outcome === "triggered");
  const remember = ({ db }: Store): Promise<void> => insertNew(db, "ruleRuns", [{ itemId, arrival, delayS }]);
  if (triggered.length === 0) await remember(store);
  else {
    await changeCases(store, async (store) => {
      await recordTriggered(store, item, triggered, arrival === "queue");
      await remember(store);
    });
  }
  await reportSlowRegexes(store, subject, inForce.version.id, facts);
}
