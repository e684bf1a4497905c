import { sql } from "kysely";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import type { Db } from "../../store/db/db.ts";

/** What an author who has been asked to explain is owed. It waits out a pause, where all else is dropped. */
const OWED_TO_AUTHOR = ["mail-reply", "edit", "approve", "pin", "lock", "archive"];

export async function pauseEffectOn(db: Db, action: Action, paused: boolean): Promise<"waits" | "dropped" | undefined> {
  const { request, itemId } = action;
  if (paused && request.type === "comment") return (await isExplained(db, itemId)) ? "waits" : "dropped";
  if (paused) return OWED_TO_AUTHOR.includes(request.type) ? "waits" : "dropped";
  if (request.type !== "remove") return undefined;
  // A pause delays our answers, so the author may have learnt too late that their reply was refused.
  const overlap = await db
    .selectFrom("pauses")
    .innerJoin("explanations", (join) => join.onRef("startedAt", "<", "resumedAt"))
    .select("pausedAt")
    .where("postId", "=", itemId)
    .executeTakeFirst();
  return overlap && "dropped";
}

/** Without a pending comment to edit, the accepted explanation goes into a new one. */
async function isExplained(db: Db, postId: string | null): Promise<boolean> {
  const { rows } = await sql`select from explanations where post_id = ${postId} and state ? 'text'`.execute(db);
  return rows.length > 0;
}
