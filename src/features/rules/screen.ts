import { sql } from "kysely";
import type { Subject } from "../../pipeline/check.ts";
import type { Services } from "../../pipeline/feature.ts";
import { subjectsFor } from "../../pipeline/judging/subject.ts";
import { insertNew } from "../../store/db/db.ts";
import { inTransaction } from "../../store/store.ts";
import { evaluate } from "./engine.ts";
import type { Facts } from "./facts.ts";
import { gatherFacts } from "./gather-facts.ts";
import { sourcesFor } from "./sources.ts";
import { rulesQueue, type ScreenJob } from "./start.ts";
import { rulesInForce } from "./versions.ts";

const ask = (): Promise<never> => Promise.reject(new Error("The item needs a run of its own"));

/** The questions that can cost a request. */
const NOT_ASKED: Partial<Facts> = {
  history: ask,
  account: ask,
  isApproved: ask,
  usernotes: ask,
  record: ask,
  findPosts: ask,
  topComments: ask,
  otherItem: ask,
  subreddit: ask,
  wikiPage: ask,
};

/** Most items trigger nothing, which takes no request to see. Those are settled together, and the rest get a job each. */
export async function screenItems(services: Services, { itemIds, dueAt }: ScreenJob): Promise<void> {
  const { store, reddit } = services;
  const subjects = await subjectsFor(store.db, await reddit.botName(), itemIds);
  const dispatched = await store.db
    .selectFrom("dispatches")
    .select("itemId")
    .where("itemId", "=", sql<string>`any(${itemIds})`)
    .where("waiting", "=", true)
    .execute();
  const clear = await Promise.all(
    subjects.map(
      (subject) => dispatched.every(({ itemId }) => itemId !== subject.item.id) && isClear(services, subject),
    ),
  );
  const runs = subjects.map(({ item }) => ({ itemId: item.id, arrival: "new", delayS: 0 }) as const);
  await inTransaction(store, async ({ db, jobs }) => {
    // In one order, so that two workers with the same items cannot deadlock.
    const settled = runs.filter((_, at) => clear[at]).sort((a, b) => (a.itemId < b.itemId ? -1 : 1));
    if (settled.length > 0) await insertNew(db, "ruleRuns", settled);
    for (const run of runs.filter((_, at) => !clear[at]))
      await jobs.enqueue(db, rulesQueue, { ...run, dueAt, refresh: false });
  });
}

async function isClear(services: Services, subject: Subject): Promise<boolean> {
  const { item, subreddit, settings, now } = subject;
  const rules = (await rulesInForce(services.store.db, subreddit.key, settings))?.rules;
  if (!rules || !item.textSince || item.deleted) return false;
  const sources = sourcesFor(rules, item.kind, "new").flatMap(({ pollOn, delayUntil }) => (delayUntil ? [] : pollOn));
  const facts = await gatherFacts(services, subject, { sources, priority: "rules", askedAt: now, canWait: true });
  // Any other failure comes again in the item's own job, where it holds up no other item.
  const results = await evaluate(rules, { ...facts, ...NOT_ASKED }).catch(() => undefined);
  return (
    results?.every(({ outcome }) => outcome === "failed" || outcome === "skipped") === true &&
    facts.regexes.tooSlow.size === 0
  );
}
