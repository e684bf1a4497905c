import { sql } from "kysely";
import { HOUR } from "../../input/durations.ts";
import { sameName } from "../../input/names.ts";
import { MAIL_FOLDERS } from "../../reddit/modmail.ts";
import { CLOCK_DIFFERENCE_MS, type Item, type Reddit } from "../../reddit/reddit.ts";
import { amongBotAccounts } from "../../store/bot-accounts.ts";
import type { Db } from "../../store/db/db.ts";
import type { ActionRequest, ActionResult, Created } from "../cases/events.ts";
import type { Action } from "../cases/settle-action.ts";
import { createdPost, priorityOf } from "./reddit-writes.ts";

/** For the writes that would make a second of something: looks for what an unanswered attempt may have made. */
export async function findEarlierAttempt(
  db: Db,
  reddit: Reddit,
  action: Action,
  sentAt: Date,
): Promise<ActionResult | undefined> {
  const { request, subreddit } = action;
  const priority = priorityOf(action);
  const botName = await reddit.botName();
  const since = sentAt.getTime() - CLOCK_DIFFERENCE_MS;
  const isOurs = (author: string, at: Date, text: string, sent: string): boolean =>
    sameName(author, botName) && at.getTime() >= since && words(text) === words(sent);
  const doneIf = (found: Created | boolean | undefined): ActionResult | undefined =>
    found ? { status: "done", created: found === true ? undefined : found } : undefined;

  switch (request.type) {
    case "note": {
      const notes = await reddit.notes(subreddit, request.user, priority);
      return doneIf(notes.some(({ author, createdAt, text }) => isOurs(author, createdAt, text, request.text)));
    }
    case "mail-reply": {
      const { messages } = await reddit.modmail.read(request.conversationId, priority);
      // The same words may have been sent a moment before, as the answer to an earlier message.
      const later = messages.slice(messages.findIndex(({ id }) => id === request.seen) + 1);
      return doneIf(later.some(({ author, sentAt, text }) => isOurs(author, sentAt, text, request.text)));
    }
    case "comment":
      return doneIf(await findOwnComment(db, reddit, action, sentAt));
    case "submit":
      return doneIf(await findOwnPost(db, reddit, action, request, since));
    case "message":
    case "modmail":
      return doneIf(await findConversation(db, reddit, action, request.subject, since));
    default:
      return undefined;
  }
}

/** Either the bot's profile or our own poll may be the first to show it. */
export async function findOwnComment(
  db: Db,
  reddit: Reddit,
  action: Action,
  sentAt: Date,
): Promise<Created | undefined> {
  const botName = await reddit.botName();
  const since = new Date(sentAt.getTime() - CLOCK_DIFFERENCE_MS);
  // Another check may have answered the same item.
  const isUnclaimed = await unclaimedOnItem(db, action);
  const stored = await db
    .selectFrom("items")
    .select(["id", "permalink"])
    .where("authorKey", "in", amongBotAccounts([botName.toLowerCase()]))
    .where("createdAt", ">=", since)
    .where("parentId", "=", action.itemId)
    .execute();
  const polled = stored.find(isUnclaimed);
  const profile = polled ? [] : (await reddit.history(botName, { priority: priorityOf(action) })).entries;
  const found =
    polled ??
    profile.filter(isUnclaimed).find(({ parentId, createdAt }) => parentId === action.itemId && createdAt >= since);
  return found && { id: found.id, url: found.permalink };
}

/** A profile can lag or be full of later comments, and a subreddit's listing leaves out what a filter holds. */
async function findOwnPost(
  db: Db,
  reddit: Reddit,
  action: Action,
  { in: subreddit, subject, text = "" }: ActionRequest & { type: "submit" },
  since: number,
): Promise<Created | undefined> {
  const botName = await reddit.botName();
  const page = { priority: priorityOf(action) };
  // Another item may have caused the very same post.
  const others = await db
    .selectFrom("actions")
    .select("created")
    .where(sql`request->>'type'`, "=", "submit")
    .where("sentAt", ">=", new Date(since - HOUR))
    .execute();
  const isIt = (post: Item): boolean =>
    post.kind === "post" &&
    sameName(post.author, botName) &&
    sameName(post.subreddit, subreddit) &&
    +post.createdAt >= since &&
    words(`${post.title}${post.body}`) === words(subject + text) &&
    others.every(({ created }) => created?.id !== post.id);
  const found =
    (await reddit.history(botName, page)).entries.find(isIt) ??
    (await reddit.newPosts([subreddit], page)).entries.find(isIt);
  return found && createdPost(found.id);
}

async function findConversation(
  db: Db,
  reddit: Reddit,
  action: Action,
  subject: string,
  since: number,
): Promise<Created | undefined> {
  // Modmail may escape a subject, but leaves the id at its end alone.
  const ending = subject.slice(subject.lastIndexOf(" ") + 1);
  // An item that is removed a second time gets a second conversation with the same subject.
  const isUnclaimed = await unclaimedOnItem(db, action);
  for (const folder of MAIL_FOLDERS) {
    let from: string | undefined;
    do {
      const { entries, next } = await reddit.modmail.list([action.subreddit], folder, {
        priority: priorityOf(action),
        from,
      });
      const found = entries.filter(isUnclaimed).find((entry) => entry.subject.endsWith(ending));
      if (found) return { id: found.id, internal: found.internal };
      from = entries.every(({ updatedAt }) => updatedAt.getTime() >= since) ? next : undefined;
    } while (from);
  }
  return undefined;
}

/** Tells whether no action on the same item has made this. */
async function unclaimedOnItem(db: Db, { itemId }: Action): Promise<(made: { id: string }) => boolean> {
  const others = await db.selectFrom("actions").select("created").where("itemId", "=", itemId).execute();
  return ({ id }) => others.every(({ created }) => created?.id !== id);
}

/** Reddit may tidy the white space of what it stores, and modmail may escape it. */
export function words(text: string): string {
  return text.replace(/&(amp|lt|gt);|[&<>\s]/g, "");
}
