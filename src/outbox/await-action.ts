import { setTimeout as sleep } from "node:timers/promises";
import type { Action } from "../cases/settlement.ts";
import type { Db } from "../db/tables.ts";

export const REPLY_PATIENCE_MS = 60_000;
const LOOK_EVERY_MS = 100;

/** Lets a reply say how an action ended, whichever process carried it out. Past its patience it is still `pending`. */
export async function awaitAction(db: Db, actionId: string): Promise<Action> {
  const patientUntil = Date.now() + REPLY_PATIENCE_MS;
  for (;;) {
    const action = await db.selectFrom("actions").selectAll().where("id", "=", actionId).executeTakeFirstOrThrow();
    if (action.status !== "pending" || Date.now() > patientUntil) return action;
    await sleep(LOOK_EVERY_MS);
  }
}
