import { type Db, findRows } from "../../store/db/db.ts";
import type { ActionRequest } from "../cases/events.ts";
import type { Action } from "../cases/settle-action.ts";

// A write that got no answer may still be on its way: its request hangs, or its process died or lost its lock.
// While an action is pending, `reason` holds Reddit's answer to its last write, and is null if there was none.

type Type = ActionRequest["type"];

/** Found only through listings, which lag. So even an error that Reddit did send leaves them in doubt. */
const LISTED: Type[] = ["comment", "submit", "modmail", "message"];
const NEVER_TWICE: Type[] = [...LISTED, "mail-reply", "note", "ban", "unban", "mute", "report", "approve-user"];
const VERDICTS: Type[] = ["approve", "remove"];

/** Whether harm comes of a write that lands after we have gone on: a second of it, or a moderator overruled. */
export function mustNotLandLate({ request, actor }: Action): boolean {
  return NEVER_TWICE.includes(request.type) || (actor.kind === "check" && VERDICTS.includes(request.type));
}

/** For how much longer the last write may still appear on Reddit. */
export function doubtLeftMs(action: Action, lagMs: number): number {
  const { sentAt, reason, request } = action;
  const inDoubt = sentAt && mustNotLandLate(action) && (reason === null || LISTED.includes(request.type));
  return inDoubt ? Math.max(0, +sentAt + lagMs - Date.now()) : 0;
}

/** An approval or removal has to land after any of the bot's that is in doubt. */
export async function followsWriteInDoubt(db: Db, { id, itemId, request }: Action, lagMs: number): Promise<boolean> {
  if (!itemId || !VERDICTS.includes(request.type)) return false;
  const others = await findRows(db, "actions", { itemId, status: "pending" });
  return others.some(
    (other) => other.id !== id && VERDICTS.includes(other.request.type) && doubtLeftMs(other, lagMs) > 0,
  );
}
