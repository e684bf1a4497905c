import { type Generated, sql } from "kysely";
import type { Card } from "../chat/card.ts";
import { type Db, inTransaction, type Store } from "../store/store.ts";

/** A warning about Modroom itself, for the channel. */
export interface Notice {
  /** A topic has one open notice at most, which is how a lasting trouble warns once. */
  topic?: string;
  title: string;
  text: string;
}

declare module "../store/db/tables.ts" {
  interface Tables {
    notices: {
      id: Generated<string>;
      topic: string | null;
      title: string;
      text: string;
      raisedAt: Generated<Date>;
      resolvedAt: Date | null;
    };
  }
}

export const WARNING_KIND = "warning";
export const NOTICE_CARD = "notice";

export function raiseNotice(store: Store, notice: Notice): Promise<void> {
  return inTransaction(store, async ({ db, jobs }) => {
    const raised = await db
      .insertInto("notices")
      .values(notice)
      .onConflict((conflict) => conflict.doNothing())
      .returning("id")
      .executeTakeFirst();
    if (raised) await jobs.showCard(db, { source: NOTICE_CARD, id: raised.id });
  });
}

/** Edits the warning rather than posting again: good news need not make a phone buzz. */
export async function resolveNotice(store: Store, topic: string): Promise<void> {
  // This follows most successes, and there is hardly ever anything to resolve.
  const open = store.db.selectFrom("notices").select("id").where("topic", "=", topic).where("resolvedAt", "is", null);
  if (!(await open.executeTakeFirst())) return;
  await inTransaction(store, async ({ db, jobs }) => {
    const resolved = await db
      .updateTable("notices")
      .set({ resolvedAt: sql`now()` })
      .where("topic", "=", topic)
      .where("resolvedAt", "is", null)
      .returning("id")
      .executeTakeFirst();
    if (resolved) await jobs.showCard(db, { source: NOTICE_CARD, id: resolved.id });
  });
}

export async function openTopics(db: Db, prefix: string): Promise<string[]> {
  const open = db.selectFrom("notices").select("topic").where("topic", "^@", prefix).where("resolvedAt", "is", null);
  return (await open.execute()).flatMap(({ topic }) => topic ?? []);
}

export async function drawNotice(db: Db, id: string): Promise<Card | undefined> {
  const notice = await db.selectFrom("notices").selectAll().where("id", "=", id).executeTakeFirst();
  if (!notice) return undefined;
  const about = { kinds: [WARNING_KIND], open: !notice.resolvedAt };
  if (notice.resolvedAt) return { title: `Resolved: ${notice.title}`, tone: "neutral", body: [], about };
  return { title: `⚠️ ${notice.title}`, tone: "attention", body: [[notice.text]], about };
}

export const FAILED_JOBS_NOTICE = {
  topic: "failed-jobs",
  title: "Modroom has given up on some of its work",
  text: "It failed again and again, and Modroom's log has the cause. /modroom status lists it, and can try it again.",
} satisfies Notice;
