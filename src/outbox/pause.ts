import { sql } from "kysely";
import type { Actor } from "../cases/events.ts";
import type { Action } from "../cases/settlement.ts";
import { nameOf } from "../cases/wording.ts";
import { EXPLAIN_CHECK } from "../checks/explanations/state.ts";
import { inLockedTransaction, type Store } from "../db/store.ts";
import type { Db } from "../db/tables.ts";
import { automaticActionQueue } from "../jobs/queues.ts";
import { raiseNotice, resolveNotice } from "../notices/notices.ts";

export interface Pause {
  pausedBy: Actor;
  pausedAt: Date;
}

const TOPIC = "paused";

/** What an author who has been asked to explain is owed. It waits out a pause, where all else is dropped. */
const OWED = ["mail-reply", "edit", "approve", "pin", "lock", "archive"];

/** What a pause means for an automatic action. One that `waits` is queued again by `resume`. */
export async function effectOfPause(
  db: Db,
  { actor, request, itemId }: Action,
): Promise<"waits" | "dropped" | undefined> {
  const explaining = actor.name === EXPLAIN_CHECK;
  if (await currentPause(db)) return explaining && OWED.includes(request.type) ? "waits" : "dropped";
  if (!explaining || request.type !== "remove") return undefined;
  // The author may not have heard in time that their reply fell short.
  const overlap = await db
    .selectFrom("pauses")
    .innerJoin("explanations", (join) => join.onRef("startedAt", "<", "resumedAt"))
    .select("pausedAt")
    .where("postId", "=", itemId)
    .executeTakeFirst();
  return overlap && "dropped";
}

export function currentPause(db: Db): Promise<Pause | undefined> {
  return db.selectFrom("pauses").select(["pausedBy", "pausedAt"]).where("resumedAt", "is", null).executeTakeFirst();
}

/** Returns the pause that was in force already, if one was. */
export function pause(store: Store, by: Actor): Promise<Pause | undefined> {
  return inLockedTransaction(store, TOPIC, async (store) => {
    const earlier = await currentPause(store.db);
    if (earlier) return earlier;
    await store.db
      .insertInto("pauses")
      .values({ pausedBy: JSON.stringify(by) })
      .execute();
    await raiseNotice(store, {
      topic: TOPIC,
      title: `${nameOf(by)} paused Modroom`,
      text: "It writes nothing to Reddit by itself. Cards and buttons still work. /modroom resume ends this.",
    });
    return undefined;
  });
}

/** Returns the pause that it ended, if there was one. */
export function resume(store: Store, by: Actor): Promise<Pause | undefined> {
  return inLockedTransaction(store, TOPIC, async (store) => {
    await resolveNotice(store, TOPIC);
    const owed = store.db
      .selectFrom("actions")
      .select("id")
      .where("status", "=", "pending")
      .where(sql`actor->>'name'`, "=", EXPLAIN_CHECK);
    for (const { id } of (await currentPause(store.db)) ? await owed.execute() : [])
      await store.jobs.enqueue(store.db, automaticActionQueue, { actionId: id });
    return store.db
      .updateTable("pauses")
      .set({ resumedAt: sql`now()`, resumedBy: JSON.stringify(by) })
      .where("resumedAt", "is", null)
      .returning(["pausedBy", "pausedAt"])
      .executeTakeFirst();
  });
}
