import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { sql } from "kysely";
import type { StoredItem } from "../../store/items/stored-items.ts";
import type { Store } from "../../store/store.ts";
import { appendEvent, type Case, changeCases, loadCase } from "./case-log.ts";
import type { ActionRequest, Finding } from "./events.ts";
import { joinCard, listCopies } from "./joining.ts";
import { requestAction } from "./request-action.ts";
import { type CaseAction, type CaseState, isWaiting } from "./state.ts";
import { requestSteps, type Step } from "./steps.ts";
import { assumeFiltered, latestVerdict, standingOf, standingOfText } from "./verdicts.ts";

export interface Proposal {
  finding: Finding;
  actions: ActionRequest[];
  /** Something has happened since anyone last looked. It needs a card even if the item was approved or its case closed. */
  needsNewCard?: boolean;
  /** Writes in order, asked for when the finding is first made. */
  steps?: Step[];
  /** It needs a card even if AutoModerator or Reddit's filter has removed the item. */
  evenIfFiltered?: boolean;
  /** It judges what the item says, so a decision on an earlier text does not settle it. */
  readsText?: boolean;
  /** It rests on how often the author has been removed. Its actions' `Actor` says so. */
  fromRemovals?: boolean;
  /** The ids of its copies. Those in watched subreddits are listed on its card, for Remove all. */
  copies?: string[];
}

/** Why an action is skipped when no check asks for it any more. A check may ask for it again later. */
export const NOT_CALLED_FOR = "that is no longer called for";

/** Safe to repeat: a finding replaces its check's earlier one, and the bot asks for each kind of action once. */
export function recordFindings(store: Store, item: StoredItem, proposals: readonly Proposal[]): Promise<void> {
  return changeCases(store, async (store) => {
    let current = await openCaseFor(store, item, proposals);
    if (!current) return;
    current = await joinCard(store, current, item, proposals);
    for (const { finding, actions, steps = [], fromRemovals } of proposals) {
      const by = { kind: "check", name: finding.check, ...(fromRemovals && { fromRemovals }) } as const;
      const earlier = current.state.findings.find(({ check }) => check === finding.check);
      const isFirst = !earlier || (earlier.withdrawn && !hasActed(current.state, finding.check));
      const asStored = JSON.parse(JSON.stringify(finding));
      if (!current.state.findings.some((known) => isDeepStrictEqual(known, asStored))) {
        current = await appendEvent(store, current, { type: "found", finding });
      }
      if (current.state.personActed || current.state.overruled.includes(finding.check)) continue;
      for (const request of actions) {
        if (wasAskedFor(current.state, request.type)) continue;
        const intent = { request, by, subreddit: item.subreddit, itemId: item.id };
        current = (await requestAction(store, intent, current)).inCase ?? current;
      }
      if (!isFirst || steps.length === 0) continue;
      // What a person has approved may be approved again after new reports, and nothing more.
      const approved = standingOfText(item, await latestVerdict(store.db, item.id)).state === "approved";
      const allowed = steps.filter(({ request }) => !approved || request.type === "approve");
      current = (await requestSteps(store, allowed, { by, subreddit: item.subreddit, inCase: current })).inCase;
    }
    await listCopies(
      store,
      current,
      proposals.flatMap(({ copies = [] }) => copies),
    );
  });
}

function stands({ result }: CaseAction): boolean {
  return !(result?.status === "skipped" && result.reason === NOT_CALLED_FOR);
}

function hasActed({ actions }: CaseState, check: string): boolean {
  return actions.some(({ by, result }) => by.kind === "check" && by.name === check && result?.status !== "skipped");
}

/** A removal that a person has since taken back does not stand in the way of one for a new text. */
function wasAskedFor({ actions, turnStart }: CaseState, type: ActionRequest["type"]): boolean {
  return actions
    .slice(type === "remove" ? turnStart : 0)
    .some((action) => action.type === type && action.by.kind === "check" && !action.onOtherItem && stands(action));
}

/** Changes a check's finding on an item, where there is one and `revise` returns another. It asks for no action. */
export function reviseFinding(
  store: Store,
  itemId: string,
  checkName: string,
  revise: (finding: Finding, state: CaseState) => Finding | undefined,
): Promise<void> {
  return changeCases(store, async (store) => {
    const current = await loadCase(store.db, "itemId", itemId);
    const known = current?.state.findings.find(({ check }) => check === checkName);
    const finding = current && known && revise(known, current.state);
    if (finding && !isDeepStrictEqual(known, JSON.parse(JSON.stringify(finding))))
      await appendEvent(store, current, { type: "found", finding });
  });
}

/** A finding that no longer holds stays on its card and says so, with what the check measures now. */
export function withdrawn(finding: Finding, summary = finding.summary): Finding {
  return { ...finding, summary, evidence: [], withdrawn: true };
}

/** For the items in which a check found nothing, each with what it measured, in words. */
export async function withdrawFindings(
  store: Store,
  checkName: string,
  cleared: ReadonlyMap<string, string | undefined>,
): Promise<void> {
  if (cleared.size === 0) return;
  const cases = store.db.selectFrom("cases").select("itemId");
  for (const { itemId } of await cases.where("itemId", "in", [...cleared.keys()]).execute()) {
    if ((await loadCase(store.db, "itemId", itemId))?.state.findings.some(({ check }) => check === checkName))
      await reviseFinding(store, itemId, checkName, (finding) => withdrawn(finding, cleared.get(itemId)));
  }
}

/** An item that is gone needs nobody. Nor does one that a person has approved, unless something has happened since. */
async function openCaseFor(store: Store, item: StoredItem, proposals: readonly Proposal[]): Promise<Case | undefined> {
  const { db } = store;
  const known = await loadCase(db, "itemId", item.id);
  // Whoever closed a card with only a warning on it has not judged the item, so a later finding gets a new card.
  const unjudged = known?.state.decision !== undefined && !known.state.personActed;
  const isNew = ({ finding }: Proposal): boolean => !known?.state.findings.some(({ check }) => check === finding.check);
  const onNewText = (proposal: Proposal): boolean =>
    Boolean(
      known?.state.rewritten &&
        proposal.readsText &&
        (isNew(proposal) || (proposal.finding.alert && !proposal.finding.settled)),
    );
  const raised = proposals.filter(
    (proposal) => proposal.needsNewCard || (unjudged && isNew(proposal)) || onNewText(proposal),
  );
  if (known && (raised.length === 0 || known.state.pending)) return known;

  const latest = await latestVerdict(db, item.id);
  const standing = (proposals.some(({ readsText }) => readsText) ? standingOfText : standingOf)(item, latest);
  const filter =
    standing.state === "removed" &&
    standing.by.kind === "filter" &&
    proposals.some(({ evenIfFiltered }) => evenIfFiltered) &&
    standing.by;
  const approvedButNew = standing.state === "approved" && raised.some(({ needsNewCard }) => needsNewCard);
  if (standing.state !== "untouched" && !approvedButNew && !filter) return known;
  if (!known) await db.insertInto("cases").values({ itemId: item.id }).execute();
  if (filter) await assumeFiltered(store, item, filter);
  const current = await loadCase(db, "itemId", item.id);
  return known && current ? raise(store, current, raised, isWaiting(known.state)) : current;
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
