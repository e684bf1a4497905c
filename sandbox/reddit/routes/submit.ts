import type { SandboxResponse } from "../../loopback.ts";
import { botMay } from "../model.ts";
import { writeLog } from "../moderation.ts";
import { publishPost } from "../publishing.ts";
import { isTrue, WEB_ORIGIN } from "../wire/encoding.ts";
import { type FieldError, formResult, httpError, invalidOption, lengthError, textError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";

const MOST_STICKIES = 2;

export const submitRoutes: Route[] = [
  { method: "POST", path: /^\/api\/submit$/, scope: "submit", answer: submit },
  { method: "POST", path: /^\/api\/set_subreddit_sticky$/, scope: "modposts", answer: sticky },
];

/** The answer is that of PRAW's recordings of `submit`. */
function submit({ store, params }: Call): SandboxResponse {
  const { sr = "", title = "", text = "", kind = "link", url, flair_id: flairId, flair_text: flairText } = params;
  const subreddit = store.findSubreddit(sr);
  if (!subreddit) return formResult(params, [["SUBREDDIT_NOEXIST", "that community doesn't exist", "sr"]]);
  if (subreddit.isPrivate) return httpError(404);
  const error = kindError(kind, url) ?? textError(title, 300, "title") ?? lengthError(text, 40_000, "text");
  if (error) return formResult(params, [error]);

  const template = subreddit.flairTemplates.post.find(({ id }) => id === flairId);
  const { id, fullname, permalink } = publishPost(store, {
    subreddit: subreddit.name,
    author: store.bot.name,
    title,
    body: text,
    url: kind === "link" ? url : undefined,
    nsfw: isTrue(params.nsfw),
    spoiler: isTrue(params.spoiler),
    flair: template && { ...template, text: flairText || template.text },
  });
  const data = { url: WEB_ORIGIN + permalink, drafts_count: 0, id, name: fullname };
  return { status: 200, body: { json: { errors: [], data } } };
}

function kindError(kind: string, url = ""): FieldError | undefined {
  if (kind === "link") return URL.canParse(url) ? undefined : ["NO_URL", "a url is required", "url"];
  return kind === "self" ? undefined : invalidOption("sr");
}

function sticky({ store, params }: Call): SandboxResponse {
  const post = store.findThing(params.id ?? "");
  if (post?.kind !== "t3" || !botMay(store.subreddit(post.subreddit), "posts")) return httpError(403);
  const state = isTrue(params.state);
  if (state && post.stickied) return httpError(409);
  const stuck = store.allPosts().filter(({ subreddit, stickied }) => stickied && subreddit === post.subreddit);
  for (const displaced of state ? stuck.slice(MOST_STICKIES - 1) : []) displaced.stickied = false;
  post.stickied = state;
  const action = state ? "sticky" : "unsticky";
  writeLog(store, { subreddit: post.subreddit, action, moderator: store.bot.name, targetFullname: post.fullname });
  return formResult(params);
}
