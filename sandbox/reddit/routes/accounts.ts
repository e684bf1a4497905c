import type { SandboxResponse } from "../../loopback.ts";
import type { Account } from "../model.ts";
import { epochSeconds } from "../wire/encoding.ts";
import { httpError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";

export const accountRoutes: Route[] = [
  { method: "GET", path: /^\/api\/v1\/me$/, scope: "identity", answer: me },
  { method: "GET", path: /^\/(?:user|u)\/([^/]+)\/about$/, scope: "read", answer: about },
  { method: "GET", path: /^\/api\/user_data_by_account_ids$/, scope: "privatemessages", answer: byIds },
];

function me({ store }: Call): SandboxResponse {
  const isModerator = store.moderatedByBot().length > 0;
  const own = { is_mod: isModerator, is_suspended: false, has_mail: false, inbox_count: 0, over_18: true };
  return { status: 200, body: { ...profile(store.ensureAccount(store.bot.name)), ...own } };
}

function about({ store }: Call, name: string): SandboxResponse {
  const account = store.findAccount(name);
  if (!account || account.state === "deleted" || account.state === "shadowbanned") return httpError(404);
  const data = account.state === "suspended" ? { name: account.name, is_suspended: true } : profile(account);
  return { status: 200, body: { kind: "t2", data } };
}

/** The shape and the 404 are those of PRAW's recordings of `partial_redditors`, which show no suspended account. */
function byIds({ store, params }: Call): SandboxResponse {
  const ids = new Set((params.ids ?? "").split(","));
  const found = store
    .allAccounts()
    .filter(({ id, state }) => ids.has(`t2_${id}`) && state !== "deleted" && state !== "suspended");
  if (found.length === 0) return httpError(404);
  const entries = found.map((account) => {
    const { name, created_utc, link_karma, comment_karma } = profile(account);
    const looks = { profile_img: "", profile_color: "", profile_over_18: false };
    return [`t2_${account.id}`, { name, created_utc, link_karma, comment_karma, ...looks }];
  });
  return { status: 200, body: Object.fromEntries(entries) };
}

function profile(account: Account): Record<string, unknown> {
  return {
    id: account.id,
    name: account.name,
    created: epochSeconds(account.createdAt),
    created_utc: epochSeconds(account.createdAt),
    link_karma: account.postKarma,
    comment_karma: account.commentKarma,
    total_karma: account.postKarma + account.commentKarma,
    subreddit: { display_name: `u_${account.name}`, public_description: account.description, description: "" },
    has_verified_email: account.verified,
    verified: true,
    is_employee: false,
    is_gold: false,
    icon_img: "",
  };
}
