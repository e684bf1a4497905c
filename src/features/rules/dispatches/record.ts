import type { Selectable } from "kysely";
import type { Subject } from "../../../pipeline/check.ts";
import { raiseNotice } from "../../../pipeline/notices.ts";
import { type Db, findRows } from "../../../store/db/db.ts";
import type { Queue } from "../../../store/jobs/queues.ts";
import type { Store } from "../../../store/store.ts";
import type { CheckResult } from "../engine.ts";
import type { PollSource } from "../facts.ts";
import { normalName } from "../format/values.ts";
import type { DispatchesTable } from "../tables.ts";
import type { rulesInForce } from "../versions.ts";
import { type Cancellation, effectOn, type NewDispatch } from "./change.ts";
import { reasonToHold } from "./holding.ts";

export type Dispatch = Selectable<DispatchesTable>;

export interface DispatchJob {
  dispatchId: string;
  /** It began in time, at these epoch milliseconds, and has had to wait for Reddit since. */
  begunAt?: number;
}

export const dispatchQueue: Queue<DispatchJob> = { name: "dispatch", workers: 2 };

/** Enough to look at a post every ten minutes for a day. */
const MOST_IN_A_CHAIN = 150;

/** One item's way through the rules. */
export interface Pass extends NonNullable<Awaited<ReturnType<typeof rulesInForce>>> {
  subject: Subject;
  /** The same when its job runs a second time. For a poll or an edit: the item, the occasion and the time. */
  cause: string;
  /** What brought the item, unless a poll did. */
  by?: Dispatch | "edit";
}

/** Carries out the dispatches and cancellations of triggered checks. Safe to repeat. Only inside `changeCases`. */
export async function recordDispatches(store: Store, pass: Pass, triggered: readonly CheckResult[]): Promise<void> {
  const changing = triggered.filter(({ actions }) => actions.some(({ plan }) => "change" in plan));
  if (changing.length === 0) return;
  const earlier = await findRows(store.db, "dispatches", { fromItemId: pass.subject.item.id });
  if (earlier.some(({ cause }) => cause === pass.cause)) return;
  for (const result of changing) {
    // An edit does not set a check's clock going again, nor does a first look that an edit has overtaken.
    const byThisCheck = earlier.filter(({ fromCheck }) => fromCheck === normalName(result.name));
    if (byThisCheck.some(({ cause }) => pass.by === "edit" || (isOf(pass.cause, "new") && isOf(cause, "edit"))))
      continue;
    for (const { plan, dryRun } of result.actions) {
      // As in ContextMod, a file that is a dry run as a whole shows what would come of its dispatches.
      if (!("change" in plan) || (dryRun && !pass.rules.dryRun)) continue;
      if (plan.change.type === "cancel") await cancel(store.db, pass, plan.change);
      else for (const itemId of plan.change.itemIds) await add(store, pass, result, plan.change, itemId);
    }
  }
}

function isOf(cause: string, occasion: "new" | "edit"): boolean {
  return cause.split(" ")[1] === occasion;
}

/** For `cancelIfQueued`: these sources have brought the item, for the pass `cause`. */
export async function cancelOvertaken(
  db: Db,
  itemId: string,
  sources: readonly PollSource[],
  cause: string,
): Promise<void> {
  const waiting = await findRows(db, "dispatches", { itemId, waiting: true });
  for (const one of waiting)
    if (one.cause !== cause && one.cancelOn.some((source) => sources.includes(source))) await end(db, one);
}

/** False if it had ended already. */
export async function end(db: Db, { id }: Dispatch): Promise<boolean> {
  const ending = db.updateTable("dispatches").set({ waiting: false }).where("id", "=", id).where("waiting", "=", true);
  return (await ending.returning("id").executeTakeFirst()) !== undefined;
}

async function cancel(db: Db, { subject }: Pass, change: Cancellation): Promise<void> {
  for (const match of change.itemIds?.map((itemId) => ({ itemId })) ?? [{ subreddit: subject.subreddit.key }]) {
    for (const one of await findRows(db, "dispatches", { ...match, waiting: true }))
      if (effectOn(change, one.itemId, [one]).cancels.length > 0) await end(db, one);
  }
}

async function add(store: Store, pass: Pass, result: CheckResult, change: NewDispatch, itemId: string): Promise<void> {
  const { db, jobs } = store;
  const { subject, cause, by, version } = pass;
  const { identifier, goto, cancelOn, delayMs, toleranceMs } = change;
  const { cancels, adds } = effectOn(change, itemId, await findRows(db, "dispatches", { itemId, waiting: true }));
  if (!adds) return;
  const chain = typeof by === "object" ? by.chain : cause;
  if ((await findRows(db, "dispatches", { chain })).length >= MOST_IN_A_CHAIN) {
    return raiseNotice(store, {
      topic: `dispatch-loop:${version.id}`,
      title: `The rules of r/${subject.subreddit.name} dispatch in a loop`,
      text: `${itemId} led to ${MOST_IN_A_CHAIN} dispatches, so Modroom stopped at the check “${result.name}”. It does the same for other items. Give that check a filter that ends the loop, such as an age.`,
    });
  }
  for (const replaced of cancels) await end(db, replaced);
  const dueAt = Date.now() + delayMs;
  const { id } = await db
    .insertInto("dispatches")
    .values({
      subreddit: subject.subreddit.key,
      itemId,
      identifier,
      goto,
      cancelOn,
      dueAt: new Date(dueAt),
      latestAt: toleranceMs === undefined ? null : new Date(dueAt + toleranceMs),
      heldBecause: await reasonToHold(db, pass, result),
      fromItemId: subject.item.id,
      fromCheck: normalName(result.name),
      cause,
      chain,
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await jobs.enqueue(db, dispatchQueue, { dispatchId: id }, { delayMs });
}
