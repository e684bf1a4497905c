import type { SandboxResponse } from "../../loopback.ts";
import { botMay, botModerates, type Thing } from "../model.ts";
import { decide, setReportsIgnored, writeLog } from "../moderation.ts";
import { fileReport } from "../queue.ts";
import { formResult, httpError, lengthError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";

const MAX_REPORT_LENGTH = 100;

export const actionRoutes: Route[] = [
  { method: "POST", path: /^\/api\/approve$/, scope: "modposts", answer: asModerator(approve) },
  { method: "POST", path: /^\/api\/remove$/, scope: "modposts", answer: asModerator(remove) },
  {
    method: "POST",
    path: /^\/api\/lock$/,
    scope: "modposts",
    answer: asModerator((call, thing) => setLocked(call, thing, true)),
  },
  {
    method: "POST",
    path: /^\/api\/unlock$/,
    scope: "modposts",
    answer: asModerator((call, thing) => setLocked(call, thing, false)),
  },
  {
    method: "POST",
    path: /^\/api\/ignore_reports$/,
    scope: "modposts",
    answer: asModerator(({ store }, thing) => setReportsIgnored(store, thing, true, store.bot.name)),
  },
  {
    method: "POST",
    path: /^\/api\/unignore_reports$/,
    scope: "modposts",
    answer: asModerator(({ store }, thing) => setReportsIgnored(store, thing, false, store.bot.name)),
  },
  { method: "POST", path: /^\/api\/report$/, scope: "report", answer: report },
];

/** An unknown id is refused just like a missing permission. */
function asModerator(act: (call: Call, thing: Thing) => void): Route["answer"] {
  return (call) => {
    const thing = call.store.findThing(call.params.id ?? "");
    if (!thing || !botMay(call.store.subreddit(thing.subreddit), "posts")) return httpError(403);
    act(call, thing);
    return { status: 200, body: {} };
  };
}

function approve({ store }: Call, thing: Thing): void {
  decide(store, thing, "approve", store.bot.name);
}

/** Reddit treats a removal as spam unless it is told otherwise. */
function remove({ store, params }: Call, thing: Thing): void {
  const isSpam = !/^(false|off|0)$/i.test(params.spam ?? "");
  decide(store, thing, isSpam ? "spam" : "remove", store.bot.name);
}

function setLocked({ store }: Call, thing: Thing, locked: boolean): void {
  thing.locked = locked;
  const action = locked ? "lock" : "unlock";
  writeLog(store, { subreddit: thing.subreddit, action, moderator: store.bot.name, targetFullname: thing.fullname });
}

/** Two reasons only say which other field holds the text (`POST_report` in Reddit's archived code). */
const REASON_FIELDS = new Map([
  ["other", "other_reason"],
  ["site_reason_selected", "site_reason"],
]);

function report({ store, params }: Call): SandboxResponse {
  const reason = params[REASON_FIELDS.get(params.reason ?? "") ?? "reason"] ?? "";
  const tooLong = lengthError(reason, MAX_REPORT_LENGTH, "reason");
  if (tooLong) return formResult(params, [tooLong]);

  const thing = store.findThing(params.thing_id ?? params.id ?? "");
  if (!thing || thing.deleted || thing.reportedByBot) return formResult(params);
  const subreddit = store.subreddit(thing.subreddit);
  if (subreddit.isPrivate) return httpError(403);

  thing.reportedByBot = true;
  fileReport(store, thing, reason, botModerates(subreddit) ? store.bot.name : undefined);
  return formResult(params);
}
