import type { Ban } from "../../reddit/people.ts";
import type { Reddit } from "../../reddit/reddit.ts";
import { counting } from "../../text/counting.ts";
import type { ActionResult } from "../cases/events.ts";
import type { Action } from "../cases/settle-action.ts";
import { priorityOf } from "./reddit-writes.ts";

/** For a ban, mute or approval of a user: the action's result, if Reddit already shows what it is to bring about. */
export async function lookAtStanding({ people }: Reddit, action: Action): Promise<ActionResult | undefined> {
  const { request, subreddit, sentAt, itemId, createdAt } = action;
  const priority = priorityOf(action);
  const already = (reason: string): ActionResult => (sentAt ? { status: "done" } : { status: "skipped", reason });
  switch (request.type) {
    case "ban": {
      // A ban replaces the one in force and may write to the user again, so only a longer one is sent.
      const ban = await people.banOf(subreddit, request.user, priority);
      if (!ban || isShorter(ban, request.days)) return undefined;
      return already(`${itemId ? "the author is" : "they are"} already banned ${termLeft(ban)}`);
    }
    case "unban": {
      const ban = await people.banOf(subreddit, request.user, priority);
      if (!ban) return already("they are not banned");
      return sentAt && ban.bannedAt > createdAt
        ? { status: "skipped", reason: "they have been banned again since" }
        : undefined;
    }
    case "mute":
      return (await people.isMuted(subreddit, request.user, priority)) ? already("they are already muted") : undefined;
    case "approve-user":
    case "unapprove-user": {
      const isApproved = await people.isApproved(subreddit, request.user, priority);
      if (isApproved !== (request.type === "approve-user")) return undefined;
      return already(isApproved ? "they are one already" : "they are not one");
    }
    default:
      return undefined;
  }
}

/** Completes "banned …". */
export function termLeft({ daysLeft }: Ban): string {
  if (daysLeft === null) return "permanently";
  return daysLeft === 0 ? "for less than a day" : `for ${counting(daysLeft, "more day")}`;
}

/** Reddit rounds the days left down, so a ban made a moment ago shows one day less. */
function isShorter({ daysLeft }: Ban, days = Number.POSITIVE_INFINITY): boolean {
  return daysLeft !== null && daysLeft + 1 < days;
}
