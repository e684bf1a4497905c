import type { SandboxResponse } from "../../loopback.ts";
import { ADMINS, botModerates, type LogEntry } from "../model.ts";
import { cutPage } from "../paging.ts";
import type { Store } from "../store.ts";
import { Timeline } from "../timeline.ts";
import { epochSeconds } from "../wire/encoding.ts";
import { type Envelope, listingResponse } from "../wire/listing.ts";
import type { Call, Route } from "./route.ts";
import { moderatedSubreddits } from "./subreddit-path.ts";

const MAX_LIMIT = 500;
const RETENTION_MS = 90 * 86_400_000;

export const modLogRoutes: Route[] = [
  { method: "GET", path: /^\/r\/([^/]+)\/about\/log$/, scope: "modlog", answer: modLog },
];

function modLog({ store, params }: Call, names: string): SandboxResponse {
  const subreddits = moderatedSubreddits(store, names, botModerates, 404);
  if (!Array.isArray(subreddits)) return subreddits;
  const oldest = Date.now() - RETENTION_MS;
  const moderators = params.mod ? params.mod.toLowerCase().split(",") : undefined;
  const logs = subreddits.map((subreddit) => subreddit.log);
  const entries = Timeline.newestFirst(
    logs,
    ({ at, action, moderator }) =>
      at.getTime() >= oldest &&
      (!params.type || action === params.type) &&
      (moderators?.includes(moderator === ADMINS ? "a" : moderator.toLowerCase()) ?? true),
  );
  const { items, after } = cutPage(entries, (entry) => entry.id, params, MAX_LIMIT);
  const children = items.map((entry) => logEntryJson(store, entry));
  return listingResponse(children, after);
}

function logEntryJson(store: Store, entry: LogEntry): Envelope {
  const target = store.findThing(entry.targetFullname ?? "");
  const authorIsGone = target?.deleted || store.findAccount(entry.targetAuthor ?? "")?.state === "deleted";
  return {
    kind: "modaction",
    data: {
      id: entry.id,
      action: entry.action,
      created_utc: epochSeconds(entry.at),
      mod: entry.moderator,
      mod_id36: store.findAccount(entry.moderator)?.id ?? "",
      subreddit: entry.subreddit,
      subreddit_name_prefixed: `r/${entry.subreddit}`,
      sr_id36: store.subreddit(entry.subreddit).id,
      details: entry.details,
      description: entry.description,
      target_fullname: entry.targetFullname,
      target_author: authorIsGone ? "[deleted]" : (entry.targetAuthor ?? ""),
      target_permalink: target?.permalink ?? null,
      target_title: target?.kind === "t3" ? target.title : null,
      target_body: target?.deleted ? "[deleted]" : target?.body || null,
    },
  };
}
