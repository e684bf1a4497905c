import type { Line } from "../../chat/card.ts";
import { sameName } from "../../input/names.ts";
import type { Db } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { shorten } from "../../text/shorten.ts";
import { utcDay } from "../../text/utc.ts";
import { actorOnReddit } from "../cases/events.ts";
import type { CaseState } from "../cases/state.ts";
import type { Verdict } from "../cases/verdicts.ts";
import { nameOf } from "../cases/wording.ts";
import { maskInlineSpoilers } from "./masking.ts";

const REASON_LENGTH = 160;

/** What the mod log knows of an item that waits: why a filter holds it, and who has approved it before. */
export async function historyLines(db: Db, item: StoredItem, state: CaseState): Promise<Line[]> {
  const verdicts = await db
    .selectFrom("verdicts")
    .selectAll()
    .where("itemId", "=", item.id)
    .orderBy("at")
    .orderBy("seq")
    .execute();
  return [...reasonLine(verdicts, item, state), ...approvalsLine(verdicts, item, state)];
}

/** An app's hold is logged as a moderator's removal, and that verdict is cancelled once the queue has shown better. */
function reasonLine(verdicts: Verdict[], { textSince }: StoredItem, { removedBy }: CaseState): Line[] {
  if (removedBy?.kind !== "filter" || !textSince) return [];
  const { actor, reason } = verdicts.findLast(({ logId, undo }) => logId && !undo) ?? {};
  if (!reason || !sameName(actor?.name ?? null, removedBy.name)) return [];
  return [[`Its reason: “${shorten(maskInlineSpoilers(reason), REASON_LENGTH)}”`]];
}

function approvalsLine(verdicts: Verdict[], { approvedBy, approvedAt }: StoredItem, state: CaseState): Line[] {
  // The card itself tells of an approval that is under way, has been undone, or that Modroom made on it.
  const ownApproval = state.actions
    .slice(state.cardStart)
    .some(({ type, result }) => type === "approve" && result?.status === "done");
  if (state.undone || ownApproval) return [];
  const known = verdicts.filter(({ outcome, undo, cancelled }) => outcome === "approved" && !undo && !cancelled);
  // One from before the mod log's reach shows only on the item.
  const unlogged =
    approvedBy && verdicts.length === 0 ? { actor: actorOnReddit(approvedBy), at: approvedAt } : undefined;
  const latest = known.at(-1) ?? unlogged;
  if (!latest) return [];
  const times = known.length > 1 ? `${known.length} times before, last` : "before";
  return [[`Was approved ${times} by ${nameOf(latest.actor)}${latest.at ? `, ${utcDay(latest.at)}` : ""}.`]];
}
