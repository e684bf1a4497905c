import { sql } from "kysely";
import type { Actor } from "../cases/events.ts";
import { nameOf } from "../cases/wording.ts";
import { inLockedTransaction, type Store } from "../db/store.ts";
import type { Db } from "../db/tables.ts";
import { raiseNotice, resolveNotice } from "../notices/notices.ts";

export interface Pause {
  pausedBy: Actor;
  pausedAt: Date;
}

const TOPIC = "paused";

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
    return store.db
      .updateTable("pauses")
      .set({ resumedAt: sql`now()`, resumedBy: JSON.stringify(by) })
      .where("resumedAt", "is", null)
      .returning(["pausedBy", "pausedAt"])
      .executeTakeFirst();
  });
}
