import type { SandboxResponse } from "../../loopback.ts";
import { botMay, type Conversation, isModerator, type Subreddit } from "../model.ts";
import { addMessage, archiveConversation, startConversation, unarchiveConversation } from "../modmail.ts";
import type { Store } from "../store.ts";
import type { Throttle } from "../throttles.ts";
import { isTrue } from "../wire/encoding.ts";
import { badRequest, type FieldError, httpError, textError } from "../wire/errors.ts";
import { wholeConversationJson } from "../wire/modmail.ts";
import { modmailUserJson } from "../wire/modmail-user.ts";
import type { Call, Route } from "./route.ts";

const MAX_SUBJECT_LENGTH = 100;
const MAX_BODY_LENGTH = 10_000;

/** Only the explanation tells this refusal from any other. */
const NOT_ARCHIVABLE: SandboxResponse = {
  status: 422,
  body: {
    explanation: "Cannot archive/unarchive internal conversations.",
    message: "Unprocessable Entity",
    reason: "UNKNOWN_ERROR",
  },
};

export const modmailRoutes: Route[] = [
  { method: "GET", path: /^\/api\/mod\/conversations\/([^/]+)$/, scope: "modmail", answer: inConversation(read) },
  { method: "POST", path: /^\/api\/mod\/conversations$/, scope: "modmail", answer: create, throttled },
  {
    method: "POST",
    path: /^\/api\/mod\/conversations\/([^/]+)$/,
    scope: "modmail",
    answer: inConversation(reply),
    throttled,
  },
  {
    method: "POST",
    path: /^\/api\/mod\/conversations\/([^/]+)\/archive$/,
    scope: "modmail",
    answer: inConversation(archive),
    throttled,
  },
  {
    method: "POST",
    path: /^\/api\/mod\/conversations\/([^/]+)\/unarchive$/,
    scope: "modmail",
    answer: inConversation(unarchive),
    throttled,
  },
];

function throttled(_call: Call, { error }: Throttle): SandboxResponse {
  return badRequest(error);
}

function inConversation(answer: (call: Call, conversation: Conversation) => SandboxResponse): Route["answer"] {
  return (call, id) => {
    const conversation = call.store.findConversation(id);
    if (!conversation) return httpError(404);
    return botMay(call.store.subreddit(conversation.subreddit), "mail") ? answer(call, conversation) : httpError(403);
  };
}

function read({ store, params }: Call, conversation: Conversation): SandboxResponse {
  if (isTrue(params.markRead)) conversation.unreadSince = null;
  return { status: 200, body: withUser(store, conversation) };
}

function create({ store, params }: Call): SandboxResponse {
  const subreddit = store.findSubreddit(params.srName ?? "");
  if (!subreddit) return badRequest(["SUBREDDIT_NOEXIST", "that subreddit doesn't exist", "srName"]);
  if (!botMay(subreddit, "mail")) return httpError(403);
  const { subject = "", body = "" } = params;
  const toSubreddit = /^\/?r\/(.*)/.exec(params.to ?? "")?.[1];
  const to = params.to && toSubreddit === undefined ? params.to.replace(/^\/?u\//, "") : undefined;
  const error =
    textError(subject, MAX_SUBJECT_LENGTH, "subject") ??
    textError(body, MAX_BODY_LENGTH, "body") ??
    (toSubreddit === undefined ? undefined : subredditError(store, toSubreddit, isTrue(params.isAuthorHidden))) ??
    (to === undefined ? undefined : recipientError(store, subreddit, to));
  if (error) return badRequest(error);

  const draft = { subreddit: subreddit.name, author: store.bot.name, subject, body, to, toSubreddit };
  const conversation = startConversation(store, { ...draft, isAuthorHidden: isTrue(params.isAuthorHidden) });
  return { status: 201, body: wholeConversationJson(store, conversation) };
}

function reply({ store, params }: Call, conversation: Conversation): SandboxResponse {
  const body = params.body ?? "";
  const isInternal = isTrue(params.isInternal);
  const to = isInternal ? null : conversation.participant;
  const error =
    textError(body, MAX_BODY_LENGTH, "body") ??
    (to === null ? undefined : recipientError(store, store.subreddit(conversation.subreddit), to));
  if (error) return badRequest(error);

  const isAuthorHidden = isTrue(params.isAuthorHidden);
  addMessage(store, conversation, { author: store.bot.name, body, isInternal, isAuthorHidden });
  return { status: 201, body: withUser(store, conversation) };
}

function archive({ store }: Call, conversation: Conversation): SandboxResponse {
  if (conversation.isInternal) return NOT_ARCHIVABLE;
  archiveConversation(store, conversation, store.bot.name);
  return { status: 204, headers: { "content-type": "application/json; charset=UTF-8" } };
}

/** The one conversation comes under a plural key. */
function unarchive({ store }: Call, conversation: Conversation): SandboxResponse {
  if (conversation.isInternal) return NOT_ARCHIVABLE;
  unarchiveConversation(store, conversation, store.bot.name);
  const { conversation: conversations, messages, modActions } = wholeConversationJson(store, conversation);
  return { status: 200, body: { conversations, messages, modActions } };
}

/** Both refusals are described in Pyprohly's notes on Reddit's API. No recording shows them. */
function subredditError(store: Store, name: string, isAuthorHidden: boolean): FieldError | undefined {
  if (!store.findSubreddit(name)) return ["SUBREDDIT_NOEXIST", "that subreddit doesn't exist", "to"];
  return isAuthorHidden ? ["UNKNOWN_ERROR", "the author cannot be hidden from a subreddit", null] : undefined;
}

function recipientError(store: Store, subreddit: Subreddit, name: string): FieldError | undefined {
  const account = store.findAccount(name);
  if (!account || account.state === "deleted" || account.state === "shadowbanned") {
    return ["USER_DOESNT_EXIST", "that user doesn't exist", "to"];
  }
  if (account.state === "suspended") return ["INVALID_USER", "that user is invalid", "to"];
  if (!account.refusesMessages || isModerator(subreddit, account.name)) return undefined;
  return ["NOT_WHITELISTED_BY_USER_MESSAGE", "Can't send a message to that user.", "to"];
}

function withUser(store: Store, conversation: Conversation): Record<string, unknown> {
  return { ...wholeConversationJson(store, conversation), user: modmailUserJson(store, conversation) };
}
