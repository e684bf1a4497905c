import { CASE_CARD, loadCase } from "../../pipeline/cases/case-log.ts";
import { groupOf } from "../../pipeline/cases/events.ts";
import { type Proposal, recordFindings } from "../../pipeline/cases/findings.ts";
import type { Subject } from "../../pipeline/check.ts";
import { generalSettings } from "../../store/settings/general.ts";
import type { Store } from "../../store/store.ts";
import type { NotedFlag } from "./flags.ts";

export interface Found {
  proposal: Proposal;
  /** The kinds of action, as settings or rules name them. */
  kinds: string[];
  /** It is flagged, but the service would record no finding. */
  caseless?: boolean;
}

export function foundBy(proposal: Proposal): Found {
  const requests = [...proposal.actions, ...(proposal.steps ?? []).map(({ request }) => request)];
  return { proposal, kinds: requests.map(({ type }) => (type === "note" ? "modnote" : type)) };
}

/** Opens the item's case as the service does. One that was decided on before it arrived gets none, and is not flagged. */
export async function record(store: Store, { item, settings }: Subject, found: Found[]): Promise<NotedFlag[]> {
  const proposals = found.flatMap(({ proposal, caseless }) => (caseless ? [] : proposal));
  if (proposals.length > 0) await recordFindings(store, item, proposals);
  const opened = await loadCase(store.db, "itemId", item.id);
  if (!opened && proposals.length > 0) return [];
  const { observeOnly } = generalSettings.valuesIn(settings);
  // What observe-only mode holds back is shown on a card instead.
  if (observeOnly && opened?.state.actions.length && !proposals.some(({ finding }) => finding.alert))
    await store.jobs.showCard(store.db, { source: CASE_CARD, id: opened.cardId });
  return [...new Set(found.map(({ proposal }) => groupOf(proposal.finding.check)))].map((check) => {
    const own = found.filter(({ proposal }) => groupOf(proposal.finding.check) === check);
    return {
      item: item.id,
      check,
      actions: observeOnly ? [] : [...new Set(own.flatMap(({ kinds }) => kinds))],
      card: opened && own.some(({ caseless }) => !caseless) ? opened.cardId : item.id,
      summary: own.map(({ proposal }) => proposal.finding.summary).join("; "),
    };
  });
}
