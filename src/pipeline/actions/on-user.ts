import { sql } from "kysely";
import { type Card, says } from "../../chat/card.ts";
import type { ChatModerator } from "../../chat/platform.ts";
import { MUTE_DAYS } from "../../reddit/people.ts";
import type { Db, Store } from "../../store/store.ts";
import { counting } from "../../text/counting.ts";
import { changeCases } from "../cases/case-log.ts";
import type { ActionRequest } from "../cases/events.ts";
import { requestAction } from "../cases/request-action.ts";
import type { Action } from "../cases/settle-action.ts";
import { nameOf } from "../cases/wording.ts";
import { awaitAction } from "./await-action.ts";

export type UserRequest = ActionRequest & { type: "ban" | "unban" | "mute" };

export interface UserIntent {
  request: UserRequest;
  subreddit: string;
  by: ChatModerator;
  /** The card on which it was asked for, if any. */
  cardId?: string;
}

const PAST = { ban: "Banned", unban: "Unbanned", mute: "Muted" };

/**
 * Puts a ban, unban or mute that needs no item or case into the outbox. If the same is already on its way, that one is
 * returned. Reddit shows the bot as having done it, so a note names the moderator. Only inside `changeCases`.
 */
export async function requestOnUser(store: Store, intent: UserIntent): Promise<{ id: string; repeated: boolean }> {
  const { request, subreddit, by } = intent;
  const latest = await latestOnUser(store.db, intent);
  const waiting = latest?.status === "pending" ? latest : undefined;
  const twin = latest && isSame(latest.request, request) ? latest : undefined;
  if (waiting && twin) return { id: twin.id, repeated: true };

  const signature = `${PAST[request.type]} by ${nameOf(by)}`;
  const { id } = await requestAction(store, {
    ...intent,
    request:
      request.type === "unban" ? request : { ...request, note: [signature, request.note].filter(Boolean).join(": ") },
    sentAt: twin?.status === "failed" ? twin.sentAt : null,
    // A ban that is tried again must not undo the unban that followed it.
    afterId: waiting?.id,
  });
  if (request.type === "unban") {
    const note = { type: "note", user: request.user, text: signature } as const;
    await requestAction(store, { request: note, subreddit, by, afterId: id, needsId: id });
  }
  return { id, repeated: false };
}

/** The same, and says how it went. */
export async function actOnUser(store: Store, intent: UserIntent): Promise<{ card: Card; allDone: boolean }> {
  const { request, subreddit } = intent;
  const { id, repeated } = await changeCases(store, (store) => requestOnUser(store, intent));
  const { status, reason, actor } = await awaitAction(store.db, id);
  const deed = `${request.type} u/${request.user}`;
  const text = {
    done: `✅ ${repeated ? nameOf(actor) : "You"} ${PAST[request.type].toLowerCase()} u/${request.user} in r/${subreddit}${termOf(request)}.`,
    pending: `⏳ Reddit is slow. The ${request.type} is queued; the channel is told if it fails.`,
    failed: `⚠️ Could not ${deed}. ${reason}.`,
    skipped: `Did not ${deed}: ${reason}.`,
    observed: `Did not ${deed}.`,
  }[status];
  return { card: says(text), allDone: status === "done" && !repeated };
}

function termOf(request: UserRequest): string {
  if (request.type === "unban") return "";
  const days = request.type === "mute" ? MUTE_DAYS : request.days;
  return days === undefined ? " permanently" : ` for ${counting(days, "day")}`;
}

function isSame(earlier: ActionRequest, request: UserRequest): boolean {
  return earlier.type === "ban" && request.type === "ban"
    ? earlier.days === request.days
    : earlier.type === request.type;
}

/** Of the actions that this one could double or reverse. */
function latestOnUser(db: Db, { request, subreddit }: UserIntent): Promise<Action | undefined> {
  return db
    .selectFrom("actions")
    .selectAll()
    .where("createdAt", ">", sql<Date>`now() - interval '1 day'`)
    .where(sql`lower(subreddit)`, "=", subreddit.toLowerCase())
    .where(sql`lower(request->>'user')`, "=", request.user.toLowerCase())
    .where(sql`request->>'type'`, "in", request.type === "mute" ? ["mute"] : ["ban", "unban"])
    .orderBy(sql`status = 'pending'`, "desc")
    .orderBy("createdAt", "desc")
    .executeTakeFirst();
}
