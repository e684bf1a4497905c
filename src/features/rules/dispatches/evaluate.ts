import type { Subject } from "../../../pipeline/check.ts";
import type { Services } from "../../../pipeline/feature.ts";
import { type Db, findRows } from "../../../store/db/db.ts";
import { type CheckResult, evaluate } from "../engine.ts";
import type { Facts } from "../facts.ts";
import type { Position } from "../format/flow.ts";
import type { Rules } from "../format/load.ts";
import { gatherFacts, type Inquiry } from "../gather-facts.ts";
import { rulesInForce } from "../versions.ts";
import { startOf } from "./goto.ts";
import type { Dispatch } from "./record.ts";

/** Where this dispatch brings an item into the rules, and with which facts. Undefined if its `goto` leads nowhere. */
export async function wayOf(
  services: Services,
  subject: Subject,
  rules: Rules,
  { id, identifier, goto }: Dispatch,
  inquiry: Inquiry,
): Promise<{ start: Position; facts: Facts } | undefined> {
  const start = startOf(rules, goto, subject.item.kind === "post" ? "submission" : "comment");
  if (!start) return undefined;
  const facts = await gatherFacts(services, subject, {
    ...inquiry,
    sources: [identifier === null ? "dispatch" : `dispatch:${identifier}`],
    dispatchId: id,
    priority: "rules",
  });
  return { start, facts };
}

/**
 * For whether a finding still holds, which it does if any of its check's results says so. A check that dispatches or
 * cancels changes what its own `dispatched` filter sees, so the rules also run as if none waited, and as if all did.
 */
export async function evaluateAgain(db: Db, rules: Rules, facts: Facts, start?: Position): Promise<CheckResult[]> {
  const { id, postId } = facts.item;
  const all = await db.selectFrom("dispatches").selectAll().where("itemId", "in", [id, postId]).execute();
  const results = await evaluate(rules, facts, start);
  for (const waiting of all.length > 0 ? [[], all] : []) {
    const dispatches: Facts["dispatches"] = async (itemId) =>
      waiting.filter((one) => one.itemId === itemId).map(({ identifier }) => identifier);
    results.push(...(await evaluate(rules, { ...facts, dispatches }, start)));
  }
  return results;
}

/** If a dispatch made this finding, what the same way through the rules finds now. A poll's way may never come to its check. */
export async function asDispatched(
  services: Services,
  subject: Subject,
  finding: string,
  inquiry: Inquiry,
): Promise<CheckResult[] | undefined> {
  const { db } = services.store;
  const { item, subreddit, settings } = subject;
  const dispatch = (await findRows(db, "dispatches", { itemId: item.id })).find(({ findings }) =>
    findings.includes(finding),
  );
  if (!dispatch) return undefined;
  const inForce = item.deleted ? undefined : await rulesInForce(db, subreddit.key, settings);
  const way = inForce && (await wayOf(services, subject, inForce.rules, dispatch, inquiry));
  return way ? evaluateAgain(db, inForce.rules, way.facts, way.start) : [];
}
