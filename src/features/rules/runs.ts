import { changeCases } from "../../pipeline/cases/case-log.ts";
import type { Services } from "../../pipeline/feature.ts";
import { subjectFor } from "../../pipeline/judging/subject.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { findRows, insertNew } from "../../store/db/db.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { exclusively, type Store } from "../../store/store.ts";
import { cancelOvertaken, recordDispatches } from "./dispatches/record.ts";
import { evaluate } from "./engine.ts";
import { gatherFacts } from "./gather-facts.ts";
import { prepareForRules } from "./old-items.ts";
import { isTurnedAway } from "./overload.ts";
import { recordTriggered, reportSlowRegexes } from "./record-results.ts";
import { rerun } from "./reruns.ts";
import { sourcesFor } from "./sources.ts";
import { type RulesJob, rulesQueue } from "./start.ts";
import { latestRules, rulesInForce } from "./versions.ts";
import { canStillWait, delayAfter, isFinal } from "./waiting.ts";
import { refreshRules } from "./wiki-rules.ts";

/** Takes one item through its subreddit's rules. While Reddit is short of requests or failing, the item waits. */
export async function runRules(services: Services, job: RulesJob, mayWait = true): Promise<void> {
  const { store, log } = services;
  const begunAt = job.refresh ? (job.begunAt ?? Date.now()) : undefined;
  const canWait = mayWait && canStillWait(begunAt ?? job.dueAt);
  try {
    if (!job.change && !(await prepareForRules(services, job.itemId))) return;
    await exclusively(store, `rules:${job.itemId}`, (locked) =>
      (job.change ? rerun : run)({ ...services, store: locked }, job, canWait),
    );
  } catch (error) {
    // `delayUntil` gives an author time to mend the item, so the copy from before will not do.
    if (job.refresh && isFinal(error, canWait))
      return log.warn({ item: job.itemId, reason: error.message }, "Did not judge an item");
    const delayMs = delayAfter(error, begunAt ?? job.dueAt, services);
    const throttled = job.throttled || (error instanceof RedditError && error.failure === "throttled");
    const mayBeTurnedAway = canWait && throttled && !job.throttled && !job.refresh && !job.change;
    if (mayBeTurnedAway && (await isTurnedAway(services, job.itemId))) return runRules(services, job, false);
    await store.jobs.enqueue(store.db, rulesQueue, { ...job, begunAt, throttled }, { delayMs });
  }
}

async function run(services: Services, job: RulesJob, canWait: boolean): Promise<void> {
  const { itemId, arrival, delayS, dueAt, refresh } = job;
  const { store, reddit } = services;
  const { db } = store;
  const earlier = await findRows(db, "ruleRuns", { itemId, delayS });
  if (arrival === "new" && earlier.some((one) => one.arrival === "new")) return;
  if (refresh) {
    const current = await reddit.current([itemId], "rules");
    if (current.length === 0) return;
    await storeItems(store, current);
  }
  const subject = await subjectFor(db, await reddit.botName(), itemId);
  const inForce = subject && (await rulesInForce(db, subject.subreddit.key, subject.settings));
  if (!inForce || subject.item.deleted) return;
  const { item } = subject;
  const sources = sourcesFor(inForce.rules, item.kind, arrival, earlier.length > 0)
    .filter(({ delayUntil }) => delayUntil === delayS)
    .map(({ pollOn }) => pollOn);
  if (sources.length === 0) return;
  const cause = `${itemId} ${arrival} ${dueAt}`;
  await cancelOvertaken(db, itemId, sources, cause);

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
    await refreshRules(services, subject, canWait);
    const latest = await latestRules(db, subject.subreddit.key);
    if (latest?.version.id !== inForce.version.id) return run(services, { ...job, refresh: false }, canWait);
    await changeCases(store, async (store) => {
      await recordTriggered(store, item, triggered, { fromQueue: arrival === "queue", dryFile: inForce.rules.dryRun });
      await recordDispatches(store, { ...inForce, subject, cause }, triggered);
      await remember(store);
    });
  }
  await reportSlowRegexes(store, subject, inForce.version.id, facts);
}
