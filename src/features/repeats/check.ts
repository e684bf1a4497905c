import { meets } from "../../input/comparison.ts";
import { DAY, MINUTE, SECOND } from "../../input/durations.ts";
import type { ActionRequest } from "../../pipeline/cases/events.ts";
import type { Proposal } from "../../pipeline/cases/findings.ts";
import { type Check, type HistoryWanted, type Judgement, type Subject, URGENCY } from "../../pipeline/check.ts";
import { type HeldHistory, type HistoryItem, heldHistory, isGoodEnough } from "../../store/items/author-history.ts";
import { isErased } from "../../store/items/text-retention.ts";
import { wordsOf } from "../../text/words.ts";
import type { Copy } from "./counting.ts";
import { disguisedCopies } from "./disguised.ts";
import { isStillApproved } from "./edited.ts";
import { historyToCount } from "./first-look.ts";
import { measureRepeats } from "./measuring.ts";
import { type Basis, type RepeatsMeasurement, respondToRepeats } from "./response.ts";
import { REPEATS_CHECK, type RepeatsSettings, repeatsSettings } from "./settings.ts";
import { isPlainRemark } from "./sparing.ts";
import { describeCount, listCopies } from "./wording.ts";

const COPIES_ON_A_CARD = 5;
const NEW_AUTHOR_MS = 7 * DAY;
/** How old a history may be while it shows nothing amiss. */
const GOOD_FOR_MS = { withLink: MINUTE, withoutLink: 5 * MINUTE };

export const repeatsCheck: Check = {
  readsText: true,
  readsHistory: true,
  async judge(db, { item, settings, now, historyAsked }): Promise<Judgement | HistoryWanted | undefined> {
    const values = repeatsSettings.valuesIn(settings);
    const kind = item.kind === "post" ? "posts" : "comments";
    const linked = item.linkKeys.length > 0;
    const tooShort = item.kind === "comment" && !linked && wordsOf(item.comparable).length < values.autoMinWords;
    if (!values[`${kind}.enabled`] || isErased(item)) return undefined;
    // What was edited down to a few words has to lose its finding.
    if (tooShort) return item.revisedAt ? {} : undefined;

    const threshold = values[`${kind}.threshold`];
    // In this order, or a fetch that ends in between would make the items from before it pass for a full history.
    const held = await heldHistory(db, item.author);
    const { stored, firstSeen } = await historyToCount(db, item, values);
    const disguised = await disguisedCopies(db, item, stored);
    const onStored = measureRepeats(stored, item, values, disguised);
    const hit = meets(onStored.run.length, threshold);
    // Many comments are remarks, and hardly any is repeated often enough to be worth a request.
    if (!hit && values.spareConversation && values.useItemAsReference && isPlainRemark(item))
      return item.revisedAt ? {} : undefined;
    // Any sign of repeating calls for a history newer than the item: elsewhere, the run may have grown or been broken.
    const goodForMs = hit || onStored.own.length > 1 ? 0 : GOOD_FOR_MS[linked ? "withLink" : "withoutLink"];
    const afterItem = Math.min(+(item.revisedAt ?? +item.createdAt + SECOND), (historyAsked ?? now).getTime());
    const need = { depth: values.window, freshSince: new Date(afterItem - goodForMs) };
    const current = isGoodEnough(held, need);

    // Beyond the reach of the profile we hold only the watched subreddits' items, without what lay between them.
    const known = current && held ? stored.filter(({ createdAt }) => createdAt >= held.reachesBackTo) : [];
    const basis: Basis =
      held && held.availability !== "available" ? "unavailable" : known.length > 0 ? "full" : "stored";
    const { run, counts } =
      basis === "full" && known.length < stored.length ? measureRepeats(known, item, values, disguised) : onStored;
    const measured: RepeatsMeasurement = {
      ...(basis === "unavailable" ? { count: null } : counts),
      basis,
      ...(basis === "stored" && { provisional: true }),
    };
    const judgement = { measured, proposal: propose(item, run, measured, values) };
    if (current || historyAsked) return judgement;
    return { needsHistory: { ...need, urgency: urgency({ hit, linked, held, firstSeen, now }) }, otherwise: judgement };
  },
};

function urgency(facts: { hit: boolean; linked: boolean; held?: HeldHistory; firstSeen: Date; now: Date }): number {
  const { hit, linked, held, firstSeen, now } = facts;
  const isNew = held?.complete === true && now.getTime() - firstSeen.getTime() < NEW_AUTHOR_MS;
  return (hit ? URGENCY.hit : 0) + (linked ? URGENCY.link : 0) + (!held || isNew ? URGENCY.stranger : 0);
}

function propose(
  item: Subject["item"],
  run: Copy<HistoryItem>[],
  measured: RepeatsMeasurement,
  values: RepeatsSettings,
): Proposal | undefined {
  const { alert, remove, modnote } = respondToRepeats(measured, item.kind, values);
  if (!alert) return undefined;
  const summary = describeCount(run.length, values[`${item.kind}s.threshold`]);
  const evidence = listCopies(run, item, COPIES_ON_A_CARD);
  if (measured.basis === "stored")
    evidence.push(["Counted on stored items only: their full history is unavailable for now."]);
  const finding = {
    check: REPEATS_CHECK,
    summary,
    evidence,
    alert,
    noteLabel: "SPAM_WATCH",
    gathers: "author",
  } as const;
  const copies = run.map(({ activity }) => activity.id);
  const actions: ActionRequest[] = [];
  if (remove) actions.push({ type: "remove" });
  if (modnote) actions.push({ type: "note", user: item.author, text: summary, label: finding.noteLabel });
  return { finding, actions: isStillApproved(item, values) ? [] : actions, readsText: true, copies };
}
