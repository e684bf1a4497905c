import { sql } from "kysely";
import { SECOND } from "../../input/durations.ts";
import { changeCases, loadCase } from "../../pipeline/cases/case-log.ts";
import { outcomeOf } from "../../pipeline/cases/events.ts";
import { reviseFinding, withdrawn } from "../../pipeline/cases/findings.ts";
import { outdateLatestApproval, recordRewrite } from "../../pipeline/cases/rewrites.ts";
import type { CaseState } from "../../pipeline/cases/state.ts";
import type { Subject } from "../../pipeline/check.ts";
import type { Recheck, Services } from "../../pipeline/feature.ts";
import { subjectFor } from "../../pipeline/judging/subject.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import type { Db } from "../../store/db/db.ts";
import { changesQueue } from "../../store/items/item-changes.ts";
import { isInModQueue } from "../../store/items/mod-queue-entries.ts";
import { unfinishedJobs } from "../../store/jobs/backlog.ts";
import { asDispatched, evaluateAgain } from "./dispatches/evaluate.ts";
import { recordDispatches } from "./dispatches/record.ts";
import { evaluate } from "./engine.ts";
import type { Facts } from "./facts.ts";
import type { Rules } from "./format/load.ts";
import { gatherFacts, type Inquiry } from "./gather-facts.ts";
import { onlyDispatches, propose } from "./proposals.ts";
import { isFindingOf, recordTriggered, reportSlowRegexes } from "./record-results.ts";
import { type Arrival, sourcesFor } from "./sources.ts";
import { type RulesJob, rulesQueue } from "./start.ts";
import { type RuleVersion, rulesInForce } from "./versions.ts";

const CHANGE_WAIT_MS = 500;

/** For an item that has changed since the rules saw it. */
export async function rerun(services: Services, { itemId, dueAt, change }: RulesJob, canWait: boolean): Promise<void> {
  const { store, reddit } = services;
  const subject = await subjectFor(store.db, await reddit.botName(), itemId);
  const inquiry = { askedAt: new Date(dueAt), canWait };
  const present = subject && (await presentRules(services, subject, inquiry));
  if (!present) return;
  const { item } = subject;
  const { rules, version, facts } = present;
  const results = change === "other" ? [] : await evaluate(rules, facts);
  const known = (await loadCase(store.db, "itemId", itemId))?.state.findings ?? [];
  let triggered = results.filter(({ outcome }) => outcome === "triggered");
  // A typo fix, or any edit of what a person has approved, counts only for the checks that the edit itself sets off.
  if (triggered.length > 0 && (change === "typo" || item.approvalOutdatedAt)) {
    const body = (change === "typo" ? item.previousBody : item.originalBody) ?? "";
    const before = await evaluate(rules, { ...facts, item: { ...item, body } });
    triggered = triggered.filter(
      (result) =>
        !before.some(({ name, outcome }) => name === result.name && outcome === "triggered") ||
        known.some(({ check, withdrawn }) => isFindingOf(result, check) && (withdrawn || change === "rewrite")),
    );
  }
  if (triggered.length > 0) {
    await changeCases(store, async (store) => {
      // Mending a word on purpose is a way past a rule and past a moderator, so such a fix is a rewrite after all.
      const rewritten = change === "typo" && triggered.some((result) => !onlyDispatches(result, rules.dryRun));
      if (rewritten) await recordRewrite(store, item);
      const judged = rewritten ? await outdateLatestApproval(store.db, item) : item;
      await recordTriggered(store, judged, triggered, { dryFile: rules.dryRun });
      await recordDispatches(
        store,
        { rules, version, subject, cause: `${itemId} edit ${dueAt}`, by: "edit" },
        triggered,
      );
    });
  }
  const asPolled = known.length > 0 ? await evaluateAgain(store.db, rules, facts) : [];
  for (const { check } of known) {
    const found = (await asDispatched(services, subject, check, inquiry)) ?? asPolled;
    const its = found.filter((result) => isFindingOf(result, check));
    if (its.length === 0 || its.some(({ outcome }) => outcome !== "failed" && outcome !== "skipped")) continue;
    // A check that removes or flairs can itself be why it no longer triggers.
    await reviseFinding(store, itemId, check, (finding, state) =>
      state.decision || hasWritten(state, check) ? undefined : withdrawn(finding),
    );
  }
  await reportSlowRegexes(store, subject, version.id, facts);
}

/** A waiting action falls when the rules that asked for it are replaced or switched off, or no longer trigger. */
export async function stillTriggers(services: Services, { action, check, subject, state }: Recheck): Promise<boolean> {
  if (check === action.actor.name) {
    const inForce = await rulesInForce(services.store.db, subject.subreddit.key, subject.settings);
    if (!inForce || inForce.version.setAt > action.createdAt) return false;
    if (state.findings.some((finding) => finding.check === check && finding.withdrawn)) return false;
    // The look before the write may just have found a new flair, which can yet withdraw the finding.
    if (await hasUnjudgedChange(services.store.db, subject.item.id))
      throw new RedditError("throttled", "The item has changed, and has yet to be judged again", CHANGE_WAIT_MS);
    // Rules cost requests, and their first write can change what they see. So only an edit has them asked again, or a
    // User Score, which the mod log may have overturned since.
    const { revisedAt } = subject.item;
    const overtaken = revisedAt && outcomeOf(action.request.type) && revisedAt > action.createdAt;
    const onScore = action.actor.kind === "check" && action.actor.fromRemovals;
    if (hasWritten(state, check) ? !overtaken : !revisedAt && !onScore) return true;
  }
  const inquiry = { askedAt: new Date(0), canWait: true };
  const dispatched = await asDispatched(services, subject, check, inquiry);
  const present = dispatched ? undefined : await presentRules(services, subject, inquiry);
  const results = dispatched ?? (present ? await evaluateAgain(services.store.db, present.rules, present.facts) : []);
  return results
    .filter((result) => result.outcome === "triggered" && isFindingOf(result, check))
    .flatMap((result) => propose(result, subject.item).steps ?? [])
    .some(({ request }) => request.type === action.request.type);
}

async function hasUnjudgedChange(db: Db, itemId: string): Promise<boolean> {
  const { rows } = await sql`
    select from ${unfinishedJobs(changesQueue)} where data->'itemIds' @> to_jsonb(${itemId}::text)
    union all select from ${unfinishedJobs(rulesQueue)} where data->>'itemId' = ${itemId} and data->'change' is not null
  `.execute(db);
  return rows.length > 0;
}

function hasWritten({ actions }: CaseState, check: string): boolean {
  return actions.some(({ by, result }) => by.name === check && result?.status === "done");
}

/** The rules in force, if any of their sources has brought the item by now, with the facts for them. */
async function presentRules(
  services: Services,
  subject: Subject,
  inquiry: Inquiry,
): Promise<{ rules: Rules; version: RuleVersion; facts: Facts } | undefined> {
  const { item, subreddit, settings, now } = subject;
  const inForce = await rulesInForce(services.store.db, subreddit.key, settings);
  if (!inForce || item.deleted) return undefined;
  const arrivals: Arrival[] = (await isInModQueue(services.store.db, item.id)) ? ["new", "queue"] : ["new"];
  const sources = arrivals
    .flatMap((arrival) => sourcesFor(inForce.rules, item.kind, arrival))
    .filter(({ delayUntil }) => delayUntil === 0 || +item.createdAt + delayUntil * SECOND <= +now)
    .map(({ pollOn }) => pollOn);
  if (sources.length === 0) return undefined;
  return { ...inForce, facts: await gatherFacts(services, subject, { ...inquiry, sources, priority: "rules" }) };
}
