import { changeCases } from "../../../pipeline/cases/case-log.ts";
import type { Services } from "../../../pipeline/feature.ts";
import { subjectFor } from "../../../pipeline/judging/subject.ts";
import { raiseNotice } from "../../../pipeline/notices.ts";
import { findRows, updateRows } from "../../../store/db/db.ts";
import { findItem, storeItems } from "../../../store/items/stored-items.ts";
import { exclusively } from "../../../store/store.ts";
import { evaluate } from "../engine.ts";
import type { Inquiry } from "../gather-facts.ts";
import { recordTriggered, reportSlowRegexes } from "../record-results.ts";
import { rulesInForce } from "../versions.ts";
import { canStillWait, delayAfter, isFinal } from "../waiting.ts";
import { wayOf } from "./evaluate.ts";
import { doubtAfterRestore } from "./holding.ts";
import { type Dispatch, type DispatchJob, dispatchQueue, end, recordDispatches } from "./record.ts";

/** Brings a dispatched item back, as it is now, to the rules that are now in force. */
export async function runDispatch(services: Services, { dispatchId, begunAt }: DispatchJob): Promise<void> {
  const { store, log } = services;
  const [dispatch] = await findRows(store.db, "dispatches", { id: dispatchId, waiting: true });
  if (!dispatch) return;
  const { itemId, latestAt } = dispatch;
  const drop = async (reason: string): Promise<void> => {
    if (await end(store.db, dispatch)) log.warn({ item: itemId, reason }, "Dropped a dispatch");
  };
  if (!begunAt && latestAt && +latestAt < Date.now()) return drop("it is later than tardyTolerant allows");
  const waitingSince = begunAt ?? Date.now();
  const inquiry = { askedAt: new Date(waitingSince), canWait: canStillWait(waitingSince) };
  try {
    await exclusively(store, `rules:${itemId}`, (locked) => run({ ...services, store: locked }, dispatch, inquiry));
    await end(store.db, dispatch);
  } catch (error) {
    // A dispatch is there to see what has changed, so an old copy of the item will not do.
    if (isFinal(error, inquiry.canWait)) return drop(error.message);
    const delayMs = delayAfter(error, waitingSince, services);
    await store.jobs.enqueue(store.db, dispatchQueue, { dispatchId, begunAt: waitingSince }, { delayMs });
  }
}

async function run(services: Services, dispatch: Dispatch, inquiry: Inquiry): Promise<void> {
  const { store, reddit } = services;
  const { db } = store;
  const { id, itemId, goto } = dispatch;
  const known = await findItem(db, itemId);
  // Reading it again would bring back what `modroom forget` has erased.
  if (known && (known.deleted || !known.author)) return;
  const current = await reddit.current([itemId], "rules");
  await storeItems(store, current, { restoreText: known?.textSince ? undefined : "for-cards" });
  const subject = current.length > 0 ? await subjectFor(db, await reddit.botName(), itemId) : undefined;
  const inForce = subject && (await rulesInForce(db, subject.subreddit.key, subject.settings));
  if (!inForce || subject.item.deleted) return;

  const way = await wayOf(services, subject, inForce.rules, dispatch, inquiry);
  if (!way) {
    return raiseNotice(store, {
      topic: `dispatch-goto:${inForce.version.id}`,
      title: `A dispatch in r/${subject.subreddit.name} leads nowhere`,
      text: `The rules in force have no “${goto}” to go to, so ${itemId} was not judged again. Nor is any other item that is sent there.`,
    });
  }
  const results = await evaluate(inForce.rules, way.facts, way.start);
  const triggered = results.filter(({ outcome }) => outcome === "triggered");
  const heldBecause = dispatch.heldBecause ?? (await doubtAfterRestore(db, dispatch, inForce.rules));
  await changeCases(store, async (store) => {
    // It may have been cancelled while the rules ran.
    if (!(await end(store.db, dispatch))) return;
    const findings = await recordTriggered(store, subject.item, triggered, {
      heldBecause,
      dryFile: inForce.rules.dryRun,
    });
    await updateRows(store.db, "dispatches", { id }, { findings });
    await recordDispatches(store, { ...inForce, subject, cause: id, by: { ...dispatch, heldBecause } }, triggered);
  });
  await reportSlowRegexes(store, subject, inForce.version.id, way.facts);
}
