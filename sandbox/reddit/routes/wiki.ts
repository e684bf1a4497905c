import type { SandboxResponse } from "../../loopback.ts";
import type { Subreddit } from "../model.ts";
import { writeLog } from "../moderation.ts";
import { reviseWiki } from "../wiki.ts";
import { epochSeconds, isTrue, markdownHtml } from "../wire/encoding.ts";
import { httpError, reasonError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";
import { withPermission } from "./subreddit-path.ts";

const MAX_BYTES = 512 * 1024;
const MAX_USERNOTES_BYTES = 1024 * 1024;
const MAX_REASON_LENGTH = 256;
const PAGE_NAME = /^(?=.{1,128}$)[\w-]+(\/[\w-]+){0,2}$/;

/** The old wiki. Edits in the new one do not show here (Devvit's `WikiVersion`), so the sandbox has none. */
export const wikiRoutes: Route[] = [
  { method: "GET", path: /^\/r\/([^/]+)\/wiki\/(.+)$/, scope: "wikiread", answer: withPermission("wiki", read) },
  { method: "POST", path: /^\/r\/([^/]+)\/api\/wiki\/edit$/, scope: "wikiedit", answer: withPermission("wiki", edit) },
  {
    method: "POST",
    path: /^\/r\/([^/]+)\/wiki\/settings\/(.+)$/,
    scope: "modwiki",
    answer: withPermission("wiki", configure),
  },
];

function read({ store }: Call, subreddit: Subreddit, name: string): SandboxResponse {
  if (name !== name.toLowerCase()) {
    return { status: 302, headers: { location: `/r/${subreddit.name}/wiki/${name.toLowerCase()}` } };
  }
  const page = subreddit.wiki.get(name);
  // Reddit has both names for it.
  if (!page) return reasonError(404, name.includes("/") ? "PAGE_NOT_FOUND" : "PAGE_NOT_CREATED");
  const author = store.ensureAccount(page.revisedBy);
  const data = {
    content_md: page.text,
    content_html: markdownHtml(page.text),
    may_revise: true,
    reason: page.reason,
    revision_id: page.revisionId,
    revision_date: epochSeconds(page.revisedAt),
    revision_by:
      author.state === "deleted"
        ? null
        : { kind: "t2", data: { id: author.id, name: author.name, created_utc: epochSeconds(author.createdAt) } },
  };
  const unrevised = page.revisionId ? {} : { revision_id: null, revision_date: null, revision_by: null };
  return { status: 200, body: { kind: "wikipage", data: { ...data, ...unrevised } } };
}

function edit({ store, params }: Call, subreddit: Subreddit): SandboxResponse {
  const { content = "", previous, reason = "" } = params;
  const name = (params.page || "index").toLowerCase();
  if (!PAGE_NAME.test(name)) return reasonError(400, "INVALID_PAGE_NAME");
  // Too large a request is turned away at the door, and too long a page by `POST_wiki_edit` in Reddit's archived code.
  if (Buffer.byteLength(content) > MAX_USERNOTES_BYTES) return httpError(413);
  if (name !== "usernotes" && Buffer.byteLength(content) > MAX_BYTES) return reasonError(403, "CONTENT_LENGTH_ERROR");
  const page = subreddit.wiki.get(name);
  if (page && previous && previous !== page.revisionId && content !== page.text) {
    return reasonError(409, "EDIT_CONFLICT", { newrevision: page.revisionId, newcontent: page.text, diffcontent: "" });
  }
  const keptReason = reason.length > MAX_REASON_LENGTH ? undefined : reason;
  reviseWiki(store, subreddit, { page: name, text: content, by: store.bot.name, reason: keptReason });
  return { status: 200, body: {} };
}

function configure({ store, params }: Call, subreddit: Subreddit, name: string): SandboxResponse {
  const page = subreddit.wiki.get(name);
  if (!page) return reasonError(404, "PAGE_NOT_FOUND");
  if (!/^[012]$/.test(params.permlevel ?? "")) return reasonError(403, "INVALID_PERMLEVEL");
  page.moderatorsOnly = params.permlevel === "2";
  page.listed = isTrue(params.listed);
  writeLog(store, { subreddit: subreddit.name, action: "wikipermlevel", moderator: store.bot.name });
  const data = { permlevel: Number(params.permlevel), editors: [], listed: page.listed };
  return { status: 200, body: { kind: "wikipagesettings", data } };
}
