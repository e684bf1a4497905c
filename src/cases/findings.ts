import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { sql } from "kysely";
import type { Store } from "../db/store.ts";
import type { Item } from "../reddit/reddit.ts";
import { appendEvent, type Case, changeCases, loadCase } from "./case-log.ts";
import type { ActionRequest, Finding } from "./events.ts";
import { requestAction } from "./intents.ts";
import { isOpen } from "./state.ts";
import { requestSteps, type Step } from "./steps.ts";
import { assumeFiltered, latestVerdict, standingOf } from "./verdicts.ts";

export interface Proposal {
  finding: Finding;
  actions: ActionRequest[];
  /** Something has happened since anyone last looked. It needs a card even if the item was approved or its case closed. */
  newMatter?: boolean;
  /** Writes in order, asked for when the finding is first made. */
  steps?: Step[];
  /** It needs a card even if AutoModerator or Reddit's filter has removed the item. */
  evenIfFiltered?: boolean;
}

/** Safe to repeat: a finding replaces its check's earlier one, and the bot asks for each kind of action once. */
export function recordFindings(store: Store, item: Item, proposals: readonly Proposal[]): Promise<void> {
  return changeCases(store, async (store) => {
    let current = await bringUp(store, item, proposals);
    if (!current) return;
    for (const { finding, actions, steps = [] } of proposals) {
      const by = { kind: "check", name: finding.check } as const;
      const isFirst = !current.state.findings.some(({ check }) => check === finding.check);
      const asStored = JSON.parse(JSON.stringify(finding));
      if (!current.state.findings.some((known) => isDeepStrictEqual(known, asStored))) {
        current = await appendEvent(store, current, { type: "found", finding });
      }
      for (const request of actions) {
        const { personActed, actions: earlier }: Case["state"] = current.state;
        if (
          personActed ||
          earlier.some(({ type, by, onOtherItem }) => type === request.type && by.kind === "check" && !onOtherItem)
        )
          continue;
        const intent = { request, by, subreddit: item.subreddit, itemId: item.id };
        current = (await requestAction(store, intent, current)).inCase ?? current;
      }
      if (!isFirst || steps.length === 0 || current.state.personActed) continue;
      // What a person has approved may be approved again after new reports, and nothing more.
      const approved = standingOf(item, await latestVerdict(store.db, item.id)).state === "approved";
      const allowed = steps.filter(({ request }) => !approved || request.type === "approve");
      current = (await requestSteps(store, allowed, { by, subreddit: item.subreddit, inCase: current })).inCase;
    }
  });
}

/** For the items in which a check found nothing. If it had found something on less data, the card must say so. */
export async function withdrawFindings(store: Store, checkName: string, itemIds: string[]): Promise<void> {
  if (itemIds.length === 0) return;
  const standing = (found: Case | undefined): Finding | undefined =>
    found?.state.findings.find(({ check, withdrawn }) => check === checkName && !withdrawn);
  for (const { itemId } of await store.db
    .selectFrom("cases")
    .select("itemId")
    .where("itemId", "in", itemIds)
    .execute()) {
    if (!standing(await loadCase(store.db, "itemId", itemId))) continue;
    await changeCases(store, async (store) => {
      const current = await loadCase(store.db, "itemId", itemId);
      const finding = standing(current);
      if (current && finding)
        await appendEvent(store, current, { type: "found", finding: { ...finding, evidence: [], withdrawn: true } });
    });
  }
}

/** An item that is gone needs nobody. Nor does one that a person has approved, unless the matter is new. */
async function bringUp(store: Store, item: Item, proposals: readonly Proposal[]): Promise<Case | undefined> {
  const { db } = store;
  const known = await loadCase(db, "itemId", item.id);
  // Closing a card that held only a sign says nothing about what a check finds afterwards.
  const unjudged = known?.state.decision !== undefined && !known.state.personActed;
  const isNew = ({ finding }: Proposal): boolean => !known?.state.findings.some(({ check }) => check === finding.check);
  const raised = proposals.filter((proposal) => proposal.newMatter || (unjudged && isNew(proposal)));
  if (known && (raised.length === 0 || known.state.pending)) return known;

  const standing = standingOf(item, await latestVerdict(db, item.id));
  const filter =
    standing.state === "removed" &&
    standing.by.kind === "filter" &&
    proposals.some(({ evenIfFiltered }) => evenIfFiltered) &&
    standing.by;
  const approvedButNew = standing.state === "approved" && raised.some(({ newMatter }) => newMatter);
  if (standing.state !== "untouched" && !approvedButNew && !filter) return known;
  if (!known) await db.insertInto("cases").values({ itemId: item.id }).execute();
  if (filter) await assumeFiltered(store, item, filter);
  const current = await loadCase(db, "itemId", item.id);
  return known && current ? raise(store, current, raised, isOpen(known.state)) : current;
}

async function raise(store: Store, known: Case, raised: readonly Proposal[], onSameCard: boolean): Promise<Case> {
  const cardId = onSameCard ? known.cardId : randomUUID();
  if (!onSameCard)
    await store.db.updateTable("cases").set({ cardId, openedAt: sql`now()` }).where("id", "=", known.id).execute();
  const findings = raised.map(({ finding }) => finding);
  const event = {
    type: "raised",
    checks: findings.map(({ check }) => check),
    advisory: findings.every(({ advisory }) => advisory),
    earlierCardId: onSameCard ? undefined : known.cardId,
  } as const;
  return appendEvent(store, { ...known, cardId }, event);
}
