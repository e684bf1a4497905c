import { sql } from "kysely";
import type { Actor } from "../../pipeline/cases/events.ts";
import { type Db, findRows, upsertRows } from "../../store/db/db.ts";

/** A dialog's fields, from when it is submitted until Reddit has the message. */
export interface Draft {
  /** A saved answer's name. */
  answer?: string;
  message: string;
  private: boolean;
  /** The action that sends it. */
  replyId?: string;
}

function keyOf(actor: Actor): string {
  return actor.kind === "chat" ? `${actor.platform}:${actor.id}` : actor.name;
}

export async function loadDraft(db: Db, conversationId: string, by: Actor): Promise<Draft | undefined> {
  return (await findRows(db, "mailDrafts", { conversationId, moderator: keyOf(by) }))[0]?.draft;
}

export function saveDraft(db: Db, conversationId: string, by: Actor, draft: Draft): Promise<void> {
  const row = { conversationId, moderator: keyOf(by), draft: JSON.stringify(draft), savedAt: new Date() };
  return upsertRows(db, "mailDrafts", ["conversationId", "moderator"], [row]);
}

/** Only that reply's own: its writer may have begun another since. */
export async function discardDraft(db: Db, conversationId: string, replyId: string): Promise<void> {
  await db
    .deleteFrom("mailDrafts")
    .where("conversationId", "=", conversationId)
    .where(sql`draft->>'replyId'`, "=", replyId)
    .execute();
}
