import { z } from "zod";
import { truncate } from "../../text/shorten.ts";
import { readBody } from "../answers.ts";
import { inBatches } from "../batches.ts";
import { flag, lenientArray, nonEmptyText, orNull, text } from "../fields.ts";
import { banWithinLimits, type ModNoteEntry, MUTE_NOTE_LENGTH, noteOf, type People } from "../people.ts";
import { ITEMS_PER_REQUEST, type Note, type Priority } from "../reddit.ts";
import { isRefusal, RedditError } from "../reddit-error.ts";
import { accountWithheld } from "./failures.ts";
import type { Installations, Write } from "./installations.ts";
import { USER_NAME } from "./listings.ts";
import { date } from "./shapes.ts";

const ACCOUNTS_PER_CALL = 25;

const accountShape = z.object({
  id: z.string(),
  username: text,
  createdAt: date,
  linkKarma: z.number(),
  commentKarma: z.number(),
  hasVerifiedEmail: flag,
  about: text.catch(""),
});
const memberShape = z.object({ date, note: text.catch(""), daysLeft: z.number().nullish() }).nullable();

const entryShape: z.ZodType<ModNoteEntry> = z
  .object({
    type: text,
    createdAt: date,
    operator: z.object({ name: nonEmptyText }),
    userNote: orNull(z.object({ note: nonEmptyText, label: nonEmptyText, redditId: nonEmptyText })),
  })
  .transform(({ type, createdAt, operator, userNote }) => ({
    type,
    createdAt,
    moderator: operator.name,
    itemId: userNote?.redditId?.match(/^t[13]_.*/)?.[0] ?? null,
    note: userNote?.note ?? null,
    label: userNote?.label ?? null,
    action: null,
    details: null,
    description: null,
  }));

export async function readNotes(
  installations: Installations,
  { subreddit, user, limit }: { subreddit: string; user: string; limit: number },
  priority: Priority,
): Promise<Note[]> {
  const value = await installations.read(subreddit, "notes", { user, filter: "NOTE", limit }, priority);
  return readBody(lenientArray(entryShape), value).flatMap((entry) => noteOf(entry) ?? []);
}

export function peopleApi(installations: Installations, write: Write): People {
  const findIn = async (
    list: "approved" | "banned" | "muted",
    subreddit: string,
    username: string,
    priority: Priority,
  ): Promise<z.output<typeof memberShape>> => {
    if (!USER_NAME.test(username)) return null;
    const entry = await installations
      .read(subreddit, "membership", { username, list }, priority)
      .catch((error: unknown) =>
        // The list itself is always there, so it is the SDK's lookup of the account that has failed.
        Promise.reject(error instanceof RedditError && error.status === 404 ? accountWithheld() : error),
      );
    return readBody(memberShape, entry);
  };

  /** The SDK has no account for either. Reddit refuses a suspended user's history, and does not find a missing one's. */
  async function absenceOf(username: string, priority: Priority): Promise<"suspended" | "missing"> {
    try {
      await installations.readAnywhere("history", { username, size: 1 }, priority);
      return "missing";
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return error.failure === "forbidden" ? "suspended" : "missing";
    }
  }

  return {
    async account(username, priority) {
      if (!USER_NAME.test(username)) return "missing";
      const { value } = await installations.readAnywhere("account", { username }, priority);
      const account = readBody(accountShape.nullable(), value);
      if (!account) return absenceOf(username, priority);
      const { createdAt, linkKarma, commentKarma, hasVerifiedEmail: verified, about: description } = account;
      return { createdAt, linkKarma, commentKarma, totalKarma: linkKarma + commentKarma, verified, description };
    },
    accounts: (all, priority) =>
      inBatches([...new Set(all)], ACCOUNTS_PER_CALL, async (ids) => {
        const { value } = await installations.readAnywhere("accounts", { ids }, priority);
        const accounts = readBody(lenientArray(accountShape), value);
        return accounts.map(({ username: name, hasVerifiedEmail, about, ...summary }) => ({ ...summary, name }));
      }),
    isApproved: async (subreddit, name, priority) => (await findIn("approved", subreddit, name, priority)) !== null,
    async setApproved(subreddit, username, approved, priority) {
      await write(subreddit, "setApproved", { username, approved }, priority);
    },
    async banOf(subreddit, name, priority) {
      const ban = await findIn("banned", subreddit, name, priority);
      return ban ? { daysLeft: ban.daysLeft ?? null, bannedAt: ban.date, note: ban.note } : undefined;
    },
    async ban(ban, priority) {
      const { subreddit, user: username, days: duration, reason, note, message, itemId } = banWithinLimits(ban);
      await write(
        subreddit,
        "ban",
        { username, duration, reason, note, message, context: itemId || undefined },
        priority,
      );
    },
    async unban(subreddit, username, priority) {
      await write(subreddit, "unban", { username }, priority);
    },
    isMuted: async (subreddit, name, priority) => (await findIn("muted", subreddit, name, priority)) !== null,
    async mute({ subreddit, user: username, note }, priority) {
      await write(subreddit, "mute", { username, note: truncate(note, MUTE_NOTE_LENGTH) }, priority);
    },
    async unmute(subreddit, username, priority) {
      await write(subreddit, "unmute", { username }, priority);
    },
    async record(subreddit, user, priority) {
      const query = { user, filter: "ALL" as const, limit: ITEMS_PER_REQUEST };
      return readBody(lenientArray(entryShape), await installations.read(subreddit, "notes", query, priority));
    },
    latestNotes: (pairs, priority) =>
      Promise.all(
        pairs.map((pair) =>
          readNotes(installations, { ...pair, limit: 1 }, priority).then(
            ([note]) => note,
            // Reddit rejects a user whom it does not know.
            (error: unknown) =>
              error instanceof RedditError && error.failure === "rejected" ? undefined : Promise.reject(error),
          ),
        ),
      ),
  };
}
