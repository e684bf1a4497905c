import type { SandboxResponse } from "../../loopback.ts";
import type { Subreddit } from "../model.ts";
import { cutPage } from "../paging.ts";
import { epochSeconds } from "../wire/encoding.ts";
import { httpError } from "../wire/errors.ts";
import { type Envelope, listingResponse } from "../wire/listing.ts";
import { subredditJson } from "../wire/subreddit.ts";
import type { Call, Route } from "./route.ts";

export const subredditRoutes: Route[] = [
  { method: "GET", path: /^\/subreddits\/mine\/moderator$/, scope: "mysubreddits", answer: moderatedByBot },
  { method: "GET", path: /^\/r\/([^/]+)\/about$/, scope: "read", answer: about },
  { method: "GET", path: /^\/r\/([^/]+)\/about\/moderators$/, scope: "read", answer: moderators },
];

function moderatedByBot({ store, params }: Call): SandboxResponse {
  const { items, after } = cutPage(store.moderatedByBot(), (subreddit) => `t5_${subreddit.id}`, params);
  return listingResponse(items.map(moderatedSubredditJson), after);
}

function moderatedSubredditJson(subreddit: Subreddit): Envelope {
  const { kind, data } = subredditJson(subreddit);
  return { kind, data: { ...data, mod_permissions: subreddit.botPermissions } };
}

function about({ store }: Call, name: string): SandboxResponse {
  const subreddit = store.findSubreddit(name);
  if (!subreddit) return httpError(404);
  return subreddit.isPrivate ? httpError(403, "private") : { status: 200, body: subredditJson(subreddit) };
}

function moderators({ store }: Call, name: string): SandboxResponse {
  const subreddit = store.findSubreddit(name);
  if (!subreddit) return httpError(404);
  if (subreddit.isPrivate) return httpError(403, "private");
  const people = subreddit.moderators.filter((moderator) => moderator !== store.bot.name);
  const children = [...people, ...(subreddit.botIsModerator ? [store.bot.name] : [])]
    .map((moderator) => store.ensureAccount(moderator))
    .filter((account) => account.state !== "deleted")
    .map((account) => ({
      name: account.name,
      id: `t2_${account.id}`,
      date: epochSeconds(subreddit.createdAt),
      mod_permissions: account.name === store.bot.name ? subreddit.botPermissions : ["all"],
    }));
  return { status: 200, body: { kind: "UserList", data: { children } } };
}
