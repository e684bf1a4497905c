import { context, reddit, type User } from "@devvit/web/server";
import { z } from "zod";
import { accountId, itemId, name, read, unlessNotFound, write } from "../operation.ts";
import { fewAtATime } from "../things.ts";
import { flairChoice } from "./items.ts";

const LABELS = [
  "ABUSE_WARNING",
  "SPAM_WARNING",
  "SPAM_WATCH",
  "BAN",
  "PERMA_BAN",
  "BOT_BAN",
  "SOLID_CONTRIBUTOR",
  "HELPFUL_USER",
] as const;

const upTo = (length: number): z.ZodOptional<z.ZodString> => z.string().max(length).optional();

function describeAccount(user: User | undefined): object | null {
  if (!user) return null;
  const { id, username, createdAt, linkKarma, commentKarma, hasVerifiedEmail, about } = user;
  return { id, username, createdAt, linkKarma, commentKarma, hasVerifiedEmail, about };
}

export const PEOPLE = {
  account: read({ username: name }, async ({ username }) => describeAccount(await reddit.getUserByUsername(username))),
  accounts: read({ ids: z.array(accountId).max(25) }, ({ ids }) =>
    fewAtATime(ids, async (id) => describeAccount(await reddit.getUserById(id).catch(unlessNotFound))),
  ),
  moderators: read({}, async () => {
    const moderators = await reddit.getModerators({ subredditName: context.subredditName }).all();
    return moderators.map(({ username, moderatorInfo }) => ({ username, permissions: moderatorInfo.modPermissions }));
  }),
  /** The user's entry in one of the subreddit's lists. */
  membership: read({ username: name, list: z.enum(["approved", "banned", "muted"]) }, async ({ username, list }) => {
    const method = ({ approved: "getApprovedUsers", banned: "getBannedUsers", muted: "getMutedUsers" } as const)[list];
    const members = await reddit[method]({ subredditName: context.subredditName, username }).all();
    return members.find((member) => member.username.toLowerCase() === username.toLowerCase())?.toJSON();
  }),
  notes: read({ user: name, filter: z.enum(["NOTE", "ALL"]), limit: z.int().min(1).max(100) }, (query) =>
    reddit.getModNotes({ ...query, subreddit: context.subredditName }).all(),
  ),

  addNote: write(
    { user: name, note: z.string().max(1000), label: z.enum(LABELS).optional(), redditId: itemId.optional() },
    async (note) => void (await reddit.addModNote({ ...note, subreddit: context.subredditName })),
  ),
  flairUser: write({ username: name, ...flairChoice }, (flair) =>
    reddit.setUserFlair({ ...flair, subredditName: context.subredditName }),
  ),
  setApproved: write({ username: name, approved: z.boolean() }, ({ username, approved }) =>
    reddit[approved ? "approveUser" : "removeUser"](username, context.subredditName),
  ),
  ban: write(
    {
      username: name,
      duration: z.int().min(1).max(999).optional(),
      reason: upTo(100),
      note: upTo(300),
      message: upTo(1000),
      context: itemId.optional(),
    },
    (ban) => reddit.banUser({ ...ban, subredditName: context.subredditName }),
  ),
  unban: write({ username: name }, ({ username }) => reddit.unbanUser(username, context.subredditName)),
  mute: write({ username: name, note: upTo(300) }, (mute) =>
    reddit.muteUser({ ...mute, subredditName: context.subredditName }),
  ),
  unmute: write({ username: name }, ({ username }) => reddit.unmuteUser(username, context.subredditName)),
};
