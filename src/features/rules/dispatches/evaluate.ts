import type { Subject } from "../../../pipeline/check.ts";
import type { Services } from "../../../pipeline/feature.ts";
import { findRows } from "../../../store/db/db.ts";
import { type CheckResult, evaluate } from "../engine.ts";
import type { Facts } from "../facts.ts";
import type { Rules } from "../format/load.ts";
import { type FactsOptions, gatherFacts } from "../gather-facts.ts";
import { rulesInForce } from "../versions.ts";
import { startOf } from "./goto.ts";
import type { Dispatch } from "./record.ts";

/** Takes an item through the rules as this dispatch brings it. Undefined if its `goto` leads nowhere. */
export async function evaluateDispatch(
  services: Services,
  subject: Subject,
  rules: Rules,
  { id, identifier, goto }: Dispatch,
  inquiry: Pick<FactsOptions, "askedAt" | "canWait">,
): Promise<{ results: CheckResult[]; facts: Facts } | undefined> {
  const start = startOf(rules, goto, subject.item.kind === "post" ? "submission" : "comment");
  if (!start) return undefined;
  const facts = await gatherFacts(services, subject, {
    ...inquiry,
    sources: [identifier === null ? "dispatch" : `dispatch:${identifier}`],
    dispatchId: id,
    priority: "rules",
  });
  return { results: await evaluate(rules, facts, start), facts };
}

/** If a dispatch made this finding, what the same way through the rules finds now. A poll's way may never come to its check. */
export async function asDispatched(
  services: Services,
  subject: Subject,
  finding: string,
  inquiry: Pick<FactsOptions, "askedAt" | "canWait">,
): Promise<CheckResult[] | undefined> {
  const { db } = services.store;
  const { item, subreddit, settings } = subject;
  const dispatch = (await findRows(db, "dispatches", { itemId: item.id })).find(({ findings }) =>
    findings.includes(finding),
  );
  if (!dispatch) return undefined;
  const inForce = item.deleted ? undefined : await rulesInForce(db, subreddit.key, settings);
  return (inForce && (await evaluateDispatch(services, subject, inForce.rules, dispatch, inquiry)))?.results ?? [];
}
