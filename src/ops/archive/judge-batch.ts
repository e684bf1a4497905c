import { CASE_CARD, loadCase } from "../../pipeline/cases/case-log.ts";
import { groupOf } from "../../pipeline/cases/events.ts";
import { type Proposal, recordFindings } from "../../pipeline/cases/findings.ts";
import type { Subject } from "../../pipeline/check.ts";
import { callEach, type Services } from "../../pipeline/feature.ts";
import { subjectsFor } from "../../pipeline/judging/subject.ts";
import { generalSettings } from "../../store/settings/general.ts";
import type { Store } from "../../store/store.ts";
import { type NotedFlag, noteFlags } from "./flags.ts";
import { announceNewItems } from "./new-items.ts";
import { NO_BOT } from "./setting-up.ts";
import { type Arrival, advanceTo, lookingAhead, nextRestoration } from "./timeline.ts";

export interface Found {
  proposal: Proposal;
  /** The kinds of action, as settings or rules name them. */
  kinds: string[];
}

/** Judges an item besides the features' checks, as the rules do. */
export type Judge = (subject: Subject) => Promise<Found[]>;

/** Judges stored items side by side, each on what came before it. Returns those that were not exempt. */
export async function judgeBatch(services: Services, arrivals: readonly Arrival[], also?: Judge): Promise<Subject[]> {
  const { store, features } = services;
  const { db } = store;
  const [first, last] = [arrivals[0], arrivals.at(-1)];
  if (!first || !last) return [];
  // Checks skip a removal that is later than their item, but an approval erases what a removal has left.
  const restoredAt = await nextRestoration(db, first.now, last.now);
  if (restoredAt) {
    const cut = arrivals.findIndex(({ now }) => now >= restoredAt);
    const earlier = await judgeBatch(services, arrivals.slice(0, cut), also);
    return [...earlier, ...(await judgeBatch(services, arrivals.slice(cut), also))];
  }

  const times = new Map(arrivals.map(({ item, now }) => [item.id, now]));
  const subjects = (await subjectsFor(db, NO_BOT, [...times.keys()])).flatMap((subject) => {
    const now = times.get(subject.item.id) ?? subject.now;
    return subject.item.textSince ? { ...subject, now, historyAsked: now } : [];
  });
  const judged = await lookingAhead(db, last.now, async (decided) => {
    if (decided.length > 0) await callEach(features, ({ onUpdatedItems }) => onUpdatedItems?.(services, decided));
    return Promise.all(subjects.map(async (subject) => ({ subject, found: await findIn(services, subject, also) })));
  });

  await announceNewItems(services, subjects);
  const flags: NotedFlag[] = [];
  for (const { subject, found } of judged) {
    if (found.length === 0) continue;
    await advanceTo(store, subject.now);
    flags.push(...(await record(store, subject, found)));
  }
  await advanceTo(store, last.now);
  await noteFlags(db, flags);
  return subjects;
}

async function findIn({ store, features }: Services, subject: Subject, also?: Judge): Promise<Found[]> {
  const [more = [], ...answers] = await Promise.all([
    also?.(subject),
    ...features.map(({ check }) => check?.judge(store.db, subject)),
  ]);
  const found = answers.flatMap((answer): Found[] => {
    const proposal = answer && !("needsHistory" in answer) && answer.proposal;
    if (!proposal) return [];
    const requests = [...proposal.actions, ...(proposal.steps ?? []).map(({ request }) => request)];
    return [{ proposal, kinds: requests.map(({ type }) => (type === "note" ? "modnote" : type)) }];
  });
  return [...found, ...more];
}

/** An item that was decided on before it arrived gets no case, and so is not flagged. */
async function record(store: Store, { item, settings }: Subject, found: Found[]): Promise<NotedFlag[]> {
  await recordFindings(
    store,
    item,
    found.map(({ proposal }) => proposal),
  );
  const opened = await loadCase(store.db, "itemId", item.id);
  if (!opened) return [];
  const { observeOnly } = generalSettings.valuesIn(settings);
  // What observe-only mode holds back is shown on a card instead.
  if (observeOnly && opened.state.actions.length > 0)
    await store.jobs.showCard(store.db, { source: CASE_CARD, id: opened.cardId });
  return [...new Set(found.map(({ proposal }) => groupOf(proposal.finding.check)))].map((check) => {
    const own = found.filter(({ proposal }) => groupOf(proposal.finding.check) === check);
    return {
      item: item.id,
      check,
      actions: observeOnly ? [] : [...new Set(own.flatMap(({ kinds }) => kinds))],
      card: opened.cardId,
      summary: own.map(({ proposal }) => proposal.finding.summary).join("; "),
    };
  });
}
