import type { Store } from "../db/store.ts";
import { automaticActionQueue, moderatorActionQueue, type Queue } from "../jobs/queues.ts";
import { appendEvent, type Case } from "./case-log.ts";
import type { ActionRequest, Actor } from "./events.ts";

export interface Intent {
  request: ActionRequest;
  by: Actor;
  subreddit: string;
  itemId?: string;
  undo?: boolean;
}

export function actionQueueFor(by: Actor): Queue<{ actionId: string }> {
  return by.kind === "check" ? automaticActionQueue : moderatorActionQueue;
}

/** Puts a Reddit action into the outbox, and into the log of its case if it has one. Only inside `changeCases`. */
export async function requestAction(
  store: Store,
  intent: Intent,
  inCase?: Case,
): Promise<{ id: string; inCase?: Case }> {
  const { request, by, subreddit, itemId, undo = false } = intent;
  const { id } = await store.db
    .insertInto("actions")
    .values({
      caseId: inCase?.id,
      subreddit,
      itemId,
      undo,
      request: JSON.stringify(request),
      actor: JSON.stringify(by),
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await store.jobs.enqueue(store.db, actionQueueFor(by), { actionId: id });
  const event = { type: "requested", actionId: id, action: request.type, by } as const;
  return { id, inCase: inCase && (await appendEvent(store, inCase, event)) };
}
