import type { SandboxResponse } from "../../loopback.ts";
import type { Account, Flair, Post, Subreddit } from "../model.ts";
import { writeLog } from "../moderation.ts";
import { formResult, httpError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";
import { withPermission } from "./subreddit-path.ts";

const MAX_TEXT_LENGTH = 64;
const CSS_CLASSES = /^[a-z\d -]{0,100}$/i;

export const flairRoutes: Route[] = [
  { method: "POST", path: /^\/r\/([^/]+)\/api\/flair$/, scope: "modflair", answer: withPermission("flair", freeFlair) },
  {
    method: "POST",
    path: /^\/r\/([^/]+)\/api\/selectflair$/,
    scope: "flair",
    answer: withPermission("flair", fromTemplate),
  },
  {
    method: "GET",
    path: /^\/r\/([^/]+)\/api\/link_flair_v2$/,
    scope: "flair",
    answer: withPermission("flair", postTemplates),
  },
];

/** A bare array, not a listing, as in PRAW's recording `TestSubredditLinkFlairTemplates.test__iter`. */
function postTemplates(_call: Call, { flairTemplates }: Subreddit): SandboxResponse {
  const body = flairTemplates.post.map(({ id, text, css = "", color = "" }) => ({
    id,
    type: "text",
    text,
    text_editable: false,
    text_color: "dark",
    css_class: css,
    background_color: color,
    mod_only: false,
    richtext: [],
  }));
  return { status: 200, body };
}

function freeFlair(call: Call, subreddit: Subreddit): SandboxResponse {
  const { params } = call;
  const target = targetOf(call);
  if (!target) return formResult(params, [["BAD_FLAIR_TARGET", "not a valid flair target", "name"]]);
  const css = params.css_class ?? "";
  if (!CSS_CLASSES.test(css)) return formResult(params, [["BAD_CSS_NAME", "invalid css name", "css_class"]]);
  const text = textOf(call);
  return assign(call, subreddit, target, text || css ? { text, css } : null);
}

/** The template's CSS class holds, whatever is sent. */
function fromTemplate(call: Call, subreddit: Subreddit): SandboxResponse {
  const target = targetOf(call);
  if (!target) return httpError(404);
  const templates = subreddit.flairTemplates["kind" in target ? "post" : "user"];
  const template = templates.find(({ id }) => id === call.params.flair_template_id);
  if (!template) return httpError(403);
  return assign(call, subreddit, target, { ...template, text: textOf(call) || template.text });
}

function targetOf({ store, params }: Call): Post | Account | undefined {
  if (!params.link) return store.findAccount(params.name ?? "");
  const thing = store.findThing(params.link);
  return thing?.kind === "t3" ? thing : undefined;
}

/** Too long a text is dropped without a word. */
function textOf({ params: { text = "" } }: Call): string {
  return [...text].length > MAX_TEXT_LENGTH ? "" : text;
}

function assign(
  { store, params }: Call,
  subreddit: Subreddit,
  target: Post | Account,
  flair: Flair | null,
): SandboxResponse {
  const entry = { subreddit: subreddit.name, action: "editflair", moderator: store.bot.name, details: "flair_edit" };
  if ("kind" in target) {
    if (target.subreddit !== subreddit.name) return httpError(403);
    target.flair = flair;
    writeLog(store, { ...entry, targetFullname: target.fullname });
  } else {
    subreddit.userFlair.set(target.name, flair);
    writeLog(store, { ...entry, targetFullname: `t2_${target.id}`, targetAuthor: target.name });
  }
  return formResult(params);
}
