import { changeCases } from "../../../pipeline/cases/case-log.ts";
import type { Services } from "../../../pipeline/feature.ts";
import { subjectFor } from "../../../pipeline/judging/subject.ts";
import { raiseNotice } from "../../../pipeline/notices.ts";
import { findRows, updateRows } from "../../../store/db/db.ts";
import { findItem, storeItems } from "../../../store/items/stored-items.ts";
import { exclusively } from "../../../store/store.ts";
import { recordTriggered, reportSlowRegexes } from "../record-results.ts";
import { rulesInForce } from "../versions.ts";
import { canStillWait, delayAfter } from "../waiting.ts";
import { evaluateDispatch } from "./evaluate.ts";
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
  try {
    await exclusively(store, `rules:${itemId}`, (locked) =>
      run({ ...services, store: locked }, dispatch, waitingSince),
    );
    await end(store.db, dispatch);
  } catch (error) {
    const delayMs = delayAfter(error, waitingSince, services);
    // A dispatch is there to see what has changed, so an old copy of the item will not do.
    if (!canStillWait(waitingSince)) return drop("Reddit did not show the item in time");
    await store.jobs.enqueue(store.db, dispatchQueue, { dispatchId, begunAt: waitingSince }, { delayMs });
  }
}

async function run(services: Services, dispatch: Dispatch, waitingSince: number): Promise<void> {
  const { store, reddit } = services;
  const { db } = store;
  const { id, itemId, goto, heldBecause } = dispatch;
  const known = await findItem(db, itemId);
  // Reading it again would bring back what `modroom forget` has erased.
  if (known && (known.deleted || !known.author)) return;
  const current = await reddit.current([itemId], "rules");
  await storeItems(store, current, { restoreText: known?.textSince ? undefined : "for-cards" });
  const subject = current.length > 0 ? await subjectFor(db, await reddit.botName(), itemId) : undefined;
  const inForce = subject && (await rulesInForce(db, subject.subreddit.key, subject.settings));
  if (!inForce || subject.item.deleted) return;

  const inquiry = { askedAt: new Date(waitingSince), canWait: canStillWait(waitingSince) };
  const judged = await evaluateDispatch(services, subject, inForce.rules, dispatch, inquiry);
  if (!judged) {
    return raiseNotice(store, {
      topic: `dispatch-goto:${inForce.version.id}`,
      title: `A dispatch in r/${subject.subreddit.name} leads nowhere`,
      text: `The rules in force have no “${goto}” to go to, so ${itemId} was not judged again. Nor is any other item that is sent there.`,
    });
  }
  const triggered = judged.results.filter(({ outcome }) => outcome === "triggered");
  await changeCases(store, async (store) => {
    // It may have been cancelled while the rules ran.
    if (!(await end(store.db, dispatch))) return;
    const findings = await recordTriggered(store, subject.item, triggered, {
      heldBecause,
      dryFile: inForce.rules.dryRun,
    });
    await updateRows(store.db, "dispatches", { id }, { findings });
    await recordDispatches(store, { ...inForce, subject, cause: id, by: dispatch }, triggered);
  });
  await reportSlowRegexes(store, subject, inForce.version.id, judged.facts);
}
