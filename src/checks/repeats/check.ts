import type { ActionRequest } from "../../cases/events.ts";
import type { Proposal } from "../../cases/findings.ts";
import { meets } from "../../input/comparison.ts";
import { DAY, MINUTE, SECOND } from "../../input/durations.ts";
import { type HeldHistory, type HistoryItem, heldHistory, storedHistory, willDo } from "../../items/author-history.ts";
import { valuesOf } from "../../settings/section.ts";
import { hasLink } from "../../text/links.ts";
import { wordsOf } from "../../text/words.ts";
import type { Check, HistoryWish, Subject } from "../check.ts";
import { type Copy, longestRun } from "./counting.ts";
import { type RepeatsSettings, repeatsSettings } from "./settings.ts";
import { describeCount, listCopies } from "./wording.ts";

export const REPEATS_CHECK = "repeats";

/** What a count rests on: the author's profile, only the items we happened to have, or nothing that can be trusted. */
export type Basis = "full" | "stored" | "unavailable";

const COPIES_ON_A_CARD = 5;
const NEW_AUTHOR_MS = 7 * DAY;
/** How old a history may be while it shows nothing amiss. */
const GOOD_FOR_MS = { withLink: MINUTE, withoutLink: 5 * MINUTE };

export const repeatsCheck: Check = {
  name: REPEATS_CHECK,
  settings: repeatsSettings,
  async judge(db, { item, settings, now, historyAsked }) {
    const values = valuesOf(repeatsSettings, settings);
    const kind = item.kind === "post" ? "posts" : "comments";
    const linked = item.url !== null || hasLink(item.body);
    const trifling = item.kind === "comment" && !linked && wordsOf(item.comparable).length < values.autoMinWords;
    if (!values[`${kind}.enabled`] || trifling) return undefined;

    const history = await storedHistory(db, item, { limit: values.window, upToItem: true });
    const run = longestRun(history, item, values);
    const met = run.length > 0 && meets(run.length, values[`${kind}.threshold`]);
    const held = await heldHistory(db, item.author);
    // A hit is confirmed on a history newer than the item: what its author did elsewhere meanwhile may break the run.
    const afterItem = Math.min(item.createdAt.getTime() + SECOND, (historyAsked ?? now).getTime());
    const freshSince = new Date(afterItem - (met ? 0 : GOOD_FOR_MS[linked ? "withLink" : "withoutLink"]));
    const need = { depth: values.window, freshSince };
    const current = willDo(held, need);
    if (!current && !historyAsked) return { wish: { ...need, urgency: urgency({ met, linked, held, history, now }) } };

    const basis: Basis = held && held.availability !== "available" ? "unavailable" : current ? "full" : "stored";
    const measured = { count: basis === "unavailable" ? null : run.length, basis };
    return { measured, proposal: met ? propose(item, run, basis, values) : undefined };
  },
};

function urgency(facts: {
  met: boolean;
  linked: boolean;
  held?: HeldHistory;
  history: HistoryItem[];
  now: Date;
}): HistoryWish["urgency"] {
  const { met, linked, held, history, now } = facts;
  const firstSeen = history.at(-1)?.createdAt ?? now;
  const isNew = held?.complete === true && now.getTime() - firstSeen.getTime() < NEW_AUTHOR_MS;
  return (met ? 4 : 0) + (linked ? 2 : 0) + (!held || isNew ? 1 : 0);
}

function propose(
  item: Subject["item"],
  run: Copy<HistoryItem>[],
  basis: Basis,
  values: RepeatsSettings,
): Proposal | undefined {
  const kind = item.kind === "post" ? "posts" : "comments";
  const threshold = values[`${kind}.threshold`];
  // Part of a history can show that there are many copies, but never that there are few.
  if (basis === "unavailable" || (basis === "stored" && !threshold.sign.startsWith(">"))) return undefined;
  const summary = describeCount(run.length, threshold);
  const evidence = listCopies(run, item, COPIES_ON_A_CARD);
  const finding = { check: REPEATS_CHECK, summary, evidence, alert: true, noteLabel: "SPAM_WATCH" } as const;
  if (basis === "stored") {
    evidence.push(["Counted on stored items only: their full history is unavailable for now."]);
    return { finding, actions: [] };
  }
  const actions: ActionRequest[] = [];
  if (values[`${kind}.remove`]) actions.push({ type: "remove" });
  if (values[`${kind}.modnote`])
    actions.push({ type: "note", user: item.author, text: summary, label: finding.noteLabel });
  return { finding, actions };
}
