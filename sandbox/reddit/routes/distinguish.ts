import type { SandboxResponse } from "../../loopback.ts";
import { botMay, type Comment, type Thing } from "../model.ts";
import { writeLog } from "../moderation.ts";
import type { Store } from "../store.ts";
import { isTrue } from "../wire/encoding.ts";
import { badRequest, formResult, httpError } from "../wire/errors.ts";
import { thingJson } from "../wire/thing.ts";
import type { Call, Route } from "./route.ts";

export const distinguishRoutes: Route[] = [
  { method: "POST", path: /^\/api\/distinguish$/, scope: "modposts", answer: distinguish },
];

function distinguish({ store, params }: Call): SandboxResponse {
  const thing = store.findThing(params.id ?? "");
  if (!thing) return httpError(404);
  const isAllowed = thing.author === store.bot.name && botMay(store.subreddit(thing.subreddit), "posts");
  if (!isAllowed || (params.how !== "yes" && params.how !== "no")) return httpError(403);
  const sticks = params.how === "yes" && isTrue(params.sticky);
  if (sticks && thing.kind === "t1" && thing.parent !== thing.post.fullname) {
    return badRequest(["COMMENT_NOT_STICKYABLE", "only a top-level comment can be stickied", "sticky"]);
  }

  const mark = params.how === "yes" ? "moderator" : null;
  if (thing.distinguished !== mark) log(store, thing, "distinguish", mark ? undefined : "remove");
  thing.distinguished = mark;
  if (thing.kind === "t1") {
    const displaced = sticks ? store.commentsOn(thing.post).filter((other) => other !== thing) : [];
    for (const other of displaced) setSticky(store, other, false);
    setSticky(store, thing, sticks);
  }
  return formResult(params, [], [thingJson(store, thing, "info")]);
}

function setSticky(store: Store, comment: Comment, stickied: boolean): void {
  if (comment.stickied !== stickied) log(store, comment, stickied ? "sticky" : "unsticky");
  comment.stickied = stickied;
}

function log(store: Store, { subreddit, fullname }: Thing, action: string, details?: string): void {
  writeLog(store, { subreddit, action, moderator: store.bot.name, targetFullname: fullname, details });
}
