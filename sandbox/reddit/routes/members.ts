import type { SandboxResponse } from "../../loopback.ts";
import { banNote, bansInForce, banUser, daysLeft, unbanUser } from "../bans.ts";
import { isModerator, type Subreddit } from "../model.ts";
import { botMayMute, mutesInForce, muteUser, unmuteUser } from "../mutes.ts";
import { cutPage } from "../paging.ts";
import { epochSeconds } from "../wire/encoding.ts";
import { type FieldError, formResult, httpError, lengthError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";
import { withPermission } from "./subreddit-path.ts";

const MAX_DAYS = 999;
const MAX_LENGTHS = { ban_reason: 100, note: 300, ban_message: 1000 };
const NO_SUCH_USER: FieldError = ["USER_DOESNT_EXIST", "that user doesn't exist", "name"];

export const memberRoutes: Route[] = [
  {
    method: "GET",
    path: /^\/r\/([^/]+)\/about\/(banned|muted|contributors)$/,
    scope: "read",
    answer: withPermission("access", members),
  },
  {
    method: "POST",
    path: /^\/r\/([^/]+)\/api\/friend$/,
    scope: "modcontributors",
    answer: withPermission("access", (call, subreddit) =>
      call.params.type === "contributor" ? approveUser(call, subreddit) : restrict(call, subreddit),
    ),
    // Bans have a quota for each subreddit, with a code of its own (`POST_friend` in Reddit's archived code).
    throttled: ({ params }) =>
      formResult(params, [["SUBREDDIT_RATELIMIT", "you are doing that too much. try again later.", null]]),
  },
  {
    method: "POST",
    path: /^\/r\/([^/]+)\/api\/unfriend$/,
    scope: "modcontributors",
    answer: withPermission("access", unfriend),
  },
];

/** A Listing, but its children have no `kind` and `data`. */
function members({ store, params }: Call, subreddit: Subreddit, list: string): SandboxResponse {
  if (list === "muted" && !botMayMute(subreddit)) return httpError(403);
  const member = (name: string, since: Date) => {
    const { id } = store.ensureAccount(name);
    return { name, id: `t2_${id}`, rel_id: `rb_${id}`, date: epochSeconds(since) };
  };
  const all =
    list === "banned"
      ? bansInForce(subreddit).map((ban) => ({
          ...member(ban.user, ban.at),
          note: banNote(ban),
          days_left: daysLeft(ban),
        }))
      : list === "muted"
        ? mutesInForce(subreddit).map(({ user, at }) => member(user, at))
        : [...subreddit.approvedUsers].map(([name, since]) => member(name, since));
  const asked = all.filter(({ name }) => !params.user || name.toLowerCase() === params.user.toLowerCase());
  const { items, after } = cutPage(asked.reverse(), (child) => child.rel_id, params);
  return { status: 200, body: { kind: "Listing", data: { modhash: null, children: items, after, before: null } } };
}

function approveUser({ store, params }: Call, { approvedUsers }: Subreddit): SandboxResponse {
  const user = store.findAccount(params.name ?? "");
  if (!user || user.state === "deleted") return formResult(params, [NO_SUCH_USER]);
  if (!approvedUsers.has(user.name)) approvedUsers.set(user.name, new Date());
  return formResult(params);
}

function unfriend({ store, params }: Call, subreddit: Subreddit): SandboxResponse {
  const user = store.findAccount(params.name ?? "");
  if (!user) return httpError(400);
  if (params.type === "contributor") subreddit.approvedUsers.delete(user.name);
  else if (params.type === "banned") unbanUser(store, subreddit, user.name, store.bot.name);
  else if (params.type !== "muted") return httpError(400);
  else if (botMayMute(subreddit)) unmuteUser(store, subreddit, user.name, store.bot.name);
  else return httpError(403);
  return { status: 200, body: {} };
}

function restrict({ store, params }: Call, subreddit: Subreddit): SandboxResponse {
  if (params.type !== "banned" && params.type !== "muted") return httpError(400);
  const user = store.findAccount(params.name ?? "");
  if (!user || user.state === "deleted") return formResult(params, [NO_SUCH_USER]);
  if (isModerator(subreddit, user.name)) {
    return formResult(params, [
      ["CANT_RESTRICT_MODERATOR", "You can't perform that action because that user is a moderator.", "name"],
    ]);
  }
  const errors = [
    termError(params.duration),
    ...Object.entries(MAX_LENGTHS).map(([field, max]) => lengthError(params[field] ?? "", max, field)),
  ].filter((error) => error !== undefined);
  if (errors.length > 0) return formResult(params, errors);

  if (params.type === "muted") {
    if (!botMayMute(subreddit)) return httpError(403);
    muteUser(store, { subreddit: subreddit.name, user: user.name, moderator: store.bot.name, note: params.note });
    return formResult(params);
  }
  banUser(store, {
    subreddit: subreddit.name,
    user: user.name,
    moderator: store.bot.name,
    days: params.duration ? Number(params.duration) : undefined,
    reason: params.ban_reason,
    note: params.note,
    message: params.ban_message,
    context: params.ban_context,
  });
  return formResult(params);
}

function termError(duration: string | undefined): FieldError | undefined {
  if (!duration || (/^[1-9]\d*$/.test(duration) && Number(duration) <= MAX_DAYS)) return undefined;
  return ["BAD_NUMBER", `that number isn't in the right range (1 to ${MAX_DAYS})`, "duration"];
}
