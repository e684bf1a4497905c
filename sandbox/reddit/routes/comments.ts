import type { SandboxResponse } from "../../loopback.ts";
import { botModerates, type Subreddit, type Thing } from "../model.ts";
import { deleteAsAuthor, editText, publishComment } from "../publishing.ts";
import type { Throttle } from "../throttles.ts";
import { type FieldError, formResult, httpError, textError } from "../wire/errors.ts";
import { thingJson } from "../wire/thing.ts";
import type { Call, Route } from "./route.ts";

const MAX_LENGTH = { t1: 10_000, t3: 40_000 };

export const commentRoutes: Route[] = [
  {
    method: "POST",
    path: /^\/api\/comment$/,
    scope: "submit",
    answer: (call) => comment(call, []),
    throttled: throttledComment,
  },
  { method: "POST", path: /^\/api\/editusertext$/, scope: "edit", answer: edit },
  { method: "POST", path: /^\/api\/del$/, scope: "edit", answer: deleteOwn },
];

function throttledComment(call: Call, { error, stillCreates }: Throttle): SandboxResponse {
  return stillCreates ? comment(call, [error]) : formResult(call.params, [error]);
}

function comment({ store, params }: Call, errorsDespiteSuccess: FieldError[]): SandboxResponse {
  const parent = store.findThing(params.thing_id ?? "");
  if (!parent) return httpError(403);
  const subreddit = store.subreddit(parent.subreddit);
  if (subreddit.isPrivate) return httpError(403);
  const body = params.text ?? "";
  const error = textError(body, MAX_LENGTH.t1, "text") ?? parentError(parent, subreddit);
  if (error) return formResult(params, [error]);

  const created = publishComment(store, { parent: parent.fullname, author: store.bot.name, body });
  const things = subreddit.omitsCreatedThings || subreddit.quarantined ? [] : [thingJson(store, created, "info")];
  return formResult(params, errorsDespiteSuccess, things);
}

function parentError(parent: Thing, subreddit: Subreddit): FieldError | undefined {
  if (parent.deleted) {
    return parent.kind === "t3"
      ? ["DELETED_LINK", "the link you are commenting on has been deleted", "parent"]
      : ["DELETED_COMMENT", "that comment has been deleted", "parent"];
  }
  const post = parent.kind === "t3" ? parent : parent.post;
  if (post.archived) return ["TOO_OLD", "that's a piece of history now; it's too late to reply to it", "parent"];
  const isLocked = parent.locked || post.locked;
  return isLocked && !botModerates(subreddit) ? ["THREAD_LOCKED", "Comments are locked.", "parent"] : undefined;
}

function edit({ store, params }: Call): SandboxResponse {
  const thing = store.findThing(params.thing_id ?? "");
  if (thing?.author !== store.bot.name) return formResult(params, [["NOT_AUTHOR", "you can't do that", "thing_id"]]);
  const isLink = thing.kind === "t3" && thing.url !== null;
  if (isLink || thing.deleted || store.subreddit(thing.subreddit).isPrivate) return httpError(403);
  const body = params.text ?? "";
  const error = textError(body, MAX_LENGTH[thing.kind], "text");
  if (error) return formResult(params, [error]);

  editText(store, thing, body);
  return formResult(params, [], [thingJson(store, thing, "info")]);
}

function deleteOwn({ store, params }: Call): SandboxResponse {
  deleteAsAuthor(store, store.findThing(params.id ?? ""), store.bot.name);
  return { status: 200, body: {} };
}
