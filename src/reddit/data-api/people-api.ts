import { z } from "zod";
import { truncate } from "../../text/shorten.ts";
import { readBody } from "../answers.ts";
import { inBatches } from "../batches.ts";
import { flag, orNull, text, time } from "../fields.ts";
import { type Account, type AccountSummary, banWithinLimits, MUTE_NOTE_LENGTH, type People } from "../people.ts";
import { ITEMS_PER_REQUEST, type Priority } from "../reddit.ts";
import { RedditError } from "../reddit-error.ts";
import type { Connection } from "./connection.ts";
import { latestNotesShape, recordShape } from "./note-shapes.ts";
import { pathOf, segment } from "./parameters.ts";

/** Reddit takes 500, but so many names make too long a URL. */
const PAIRS_PER_REQUEST = 100;

const activeAccount = z
  .object({
    created_utc: time,
    link_karma: z.number(),
    comment_karma: z.number(),
    total_karma: orNull(z.number()),
    has_verified_email: flag,
    subreddit: orNull(z.object({ public_description: text })),
  })
  .transform(
    (data): Account => ({
      createdAt: data.created_utc,
      linkKarma: data.link_karma,
      commentKarma: data.comment_karma,
      totalKarma: data.total_karma ?? data.link_karma + data.comment_karma,
      verified: data.has_verified_email,
      description: data.subreddit?.public_description ?? "",
    }),
  );
const suspendedAccount = z.object({ is_suspended: z.literal(true) }).transform(() => "suspended" as const);
const accountShape = z.object({ data: z.union([suspendedAccount, activeAccount]) });

const summary = z.object({ name: text, created_utc: time, link_karma: z.number(), comment_karma: z.number() });
// An entry without an age or karma is left out, and does not cost the others theirs.
const summariesShape = z
  .record(z.string().startsWith("t2_"), summary.nullable().catch(null))
  .transform((byId): AccountSummary[] =>
    Object.entries(byId).flatMap(([id, data]) =>
      data
        ? {
            id,
            name: data.name,
            createdAt: data.created_utc,
            linkKarma: data.link_karma,
            commentKarma: data.comment_karma,
          }
        : [],
    ),
  );

const member = z.object({ name: text, date: time, note: text.catch(""), days_left: z.number().nullish() });
const membersShape = z.object({ data: z.object({ children: z.array(member) }) });

export function peopleApi(connection: Connection): People {
  const findIn = async (
    list: "banned" | "muted" | "contributors",
    subreddit: string,
    user: string,
    priority: Priority,
  ): Promise<z.output<typeof member> | undefined> => {
    const body = await connection.get(`${pathOf(subreddit)}/about/${list}`, { user }, priority);
    // An empty name would list everybody.
    return readBody(membersShape, body).data.children.find(({ name }) => name.toLowerCase() === user.toLowerCase());
  };

  return {
    async account(name, priority) {
      try {
        return readBody(accountShape, await connection.get(`user/${segment(name)}/about`, {}, priority)).data;
      } catch (error) {
        if (error instanceof RedditError && error.failure === "not-found") return "missing";
        throw error;
      }
    },
    accounts: (ids, priority) =>
      inBatches([...new Set(ids)], ITEMS_PER_REQUEST, async (batch) => {
        try {
          const body = await connection.get("api/user_data_by_account_ids", { ids: batch.join(",") }, priority);
          return readBody(summariesShape, body);
        } catch (error) {
          // Reddit's answer when it knows none of them.
          if (error instanceof RedditError && error.failure === "not-found") return [];
          throw error;
        }
      }),
    isApproved: async (subreddit, name, priority) =>
      (await findIn("contributors", subreddit, name, priority)) !== undefined,
    async setApproved(subreddit, name, approved, priority) {
      const path = `${pathOf(subreddit)}/api/${approved ? "friend" : "unfriend"}`;
      await connection.post(path, { type: "contributor", name }, priority);
    },
    async banOf(subreddit, name, priority) {
      const ban = await findIn("banned", subreddit, name, priority);
      return ban && { daysLeft: ban.days_left ?? null, bannedAt: ban.date, note: ban.note };
    },
    async ban(ban, priority) {
      const { subreddit, user: name, days: duration, reason, note, message, itemId } = banWithinLimits(ban);
      const form = {
        type: "banned",
        name,
        duration,
        ban_reason: reason,
        note,
        ban_message: message,
        ban_context: itemId,
      };
      await connection.post(`${pathOf(subreddit)}/api/friend`, form, priority);
    },
    async unban(subreddit, name, priority) {
      await connection.post(`${pathOf(subreddit)}/api/unfriend`, { type: "banned", name }, priority);
    },
    isMuted: async (subreddit, name, priority) => (await findIn("muted", subreddit, name, priority)) !== undefined,
    async mute({ subreddit, user, note }, priority) {
      const form = { type: "muted", name: user, note: truncate(note, MUTE_NOTE_LENGTH) };
      await connection.post(`${pathOf(subreddit)}/api/friend`, form, priority);
    },
    async unmute(subreddit, name, priority) {
      await connection.post(`${pathOf(subreddit)}/api/unfriend`, { type: "muted", name }, priority);
    },
    async record(subreddit, user, priority) {
      const query = { subreddit, user, limit: ITEMS_PER_REQUEST };
      return readBody(recordShape, await connection.get("api/mod/notes", query, priority));
    },
    latestNotes: (pairs, priority) =>
      inBatches(pairs, PAIRS_PER_REQUEST, async (batch) => {
        // A comma would shift every later note onto the wrong user.
        const query = {
          subreddits: batch.map(({ subreddit }) => subreddit.replaceAll(",", "!")).join(","),
          users: batch.map(({ user }) => user.replaceAll(",", "!")).join(","),
        };
        try {
          const body = await connection.get("api/mod/notes/recent", query, priority);
          return readBody(latestNotesShape(batch.length), body);
        } catch (error) {
          // In a batch an unknown user just has no note, but asked for alone they get a 400.
          if (batch.length === 1 && error instanceof RedditError && error.status === 400) return [undefined];
          throw error;
        }
      }),
  };
}
