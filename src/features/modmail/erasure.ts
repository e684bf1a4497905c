import { type Expression, type SqlBool, sql } from "kysely";
import type { Expired, Pruning } from "../../pipeline/feature.ts";
import { type Db, updateRows } from "../../store/db/db.ts";
import type { CardRef } from "../../store/jobs/queues.ts";
import { MAIL_CARD } from "./settings.ts";
import { type Thread, withoutTexts } from "./thread.ts";

export async function eraseExpiredMail(db: Db, expired: Expired, limit: number): Promise<CardRef[]> {
  await sql`
    delete from mail_drafts using mail_conversations
    where id = conversation_id and ${expired("savedAt", "subredditKey")}`.execute(db);
  const erased = await rewrite(db, expired("textSince", "subredditKey"), withoutTexts, limit);
  // Earlier cards quote nothing.
  return cardsOf(db, erased, "latest");
}

export async function eraseMailOf(db: Db, userKey: string, textToo: boolean): Promise<CardRef[]> {
  const erase = (thread: Thread): Thread => ({ ...(textToo ? withoutTexts(thread) : thread), user: null });
  const erased = await rewrite(db, sql`user_key = ${userKey}`, erase, null);
  await sql`delete from mail_drafts where conversation_id = any(${erased})`.execute(db);
  return cardsOf(db, erased, "all");
}

export function pruneMail({ expired, remove }: Pruning): Promise<void> {
  const isWriting = sql`exists (select from actions join mail_cards on mail_cards.id = card_id
    where conversation_id = mail_conversations.id and status = 'pending')`;
  const isOld = expired("listedAt", "subredditKey");
  return remove("mailConversations", sql`${isOld} and text_since is null and not ${isWriting}`, { lock: true });
}

async function rewrite(
  db: Db,
  which: Expression<SqlBool>,
  erase: (thread: Thread) => Thread,
  limit: number | null,
): Promise<string[]> {
  const { rows } = await sql<{ id: string; thread: Thread }>`
    select id, thread from mail_conversations where thread is not null and ${which} limit ${limit}`.execute(db);
  for (const { id, thread } of rows) {
    const left = erase(thread);
    const change = { thread: JSON.stringify(left), ...(left.subject === undefined && { textSince: null }) };
    await updateRows(db, "mailConversations", { id }, change);
  }
  return rows.map(({ id }) => id);
}

async function cardsOf(db: Db, conversationIds: string[], which: "all" | "latest"): Promise<CardRef[]> {
  if (conversationIds.length === 0) return [];
  const cards = db.selectFrom("mailCards").select("id").where("conversationId", "in", conversationIds);
  const latest = cards.distinctOn("conversationId").orderBy("conversationId").orderBy("openedAt", "desc");
  return (await (which === "all" ? cards : latest).execute()).map(({ id }) => ({ source: MAIL_CARD, id }));
}
