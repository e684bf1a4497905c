import type { SandboxResponse } from "../../loopback.ts";
import { type Account, botMay, type ModNote, type Subreddit } from "../model.ts";
import { writeLog } from "../moderation.ts";
import { cutPage } from "../paging.ts";
import type { Store } from "../store.ts";
import { Timeline } from "../timeline.ts";
import { badRequest, httpError, invalidOption, textError } from "../wire/errors.ts";
import { actionNoteJson, type NoteJson, writtenNoteJson } from "../wire/mod-note.ts";
import type { Call, Route } from "./route.ts";

const MAX_NOTE_LENGTH = 250;
const MAX_PAIRS = 500;

const FILTERS = /^(ALL|APPROVAL|BAN|CONTENT_CHANGE|INVITE|MOD_ACTION|MUTE|NOTE|REMOVAL|SPAM)$/;

const LABELS = new Set([
  "ABUSE_WARNING",
  "BAN",
  "BOT_BAN",
  "HELPFUL_USER",
  "PERMA_BAN",
  "SOLID_CONTRIBUTOR",
  "SPAM_WARNING",
  "SPAM_WATCH",
]);

const NOTE_TYPE_BY_ACTION = new Map([
  ["approvelink", "APPROVAL"],
  ["approvecomment", "APPROVAL"],
  ["removelink", "REMOVAL"],
  ["removecomment", "REMOVAL"],
  ["spamlink", "SPAM"],
  ["spamcomment", "SPAM"],
  ["addremovalreason", "REMOVAL"],
  ["banuser", "BAN"],
  ["unbanuser", "BAN"],
  ["muteuser", "MUTE"],
  ["unmuteuser", "MUTE"],
  ["editflair", "CONTENT_CHANGE"],
]);

export const modNoteRoutes: Route[] = [
  { method: "GET", path: /^\/api\/mod\/notes$/, scope: "modnote", answer: aboutUser(listNotes) },
  { method: "GET", path: /^\/api\/mod\/notes\/recent$/, scope: "modnote", answer: latestNotes },
  { method: "POST", path: /^\/api\/mod\/notes$/, scope: "modnote", answer: aboutUser(createNote) },
];

function aboutUser(answer: (call: Call, subreddit: Subreddit, user: Account) => SandboxResponse): Route["answer"] {
  return (call) => {
    const subreddit = call.store.findSubreddit(call.params.subreddit ?? "");
    if (!subreddit) return badRequest(["BAD_SR_NAME", "that name isn't going to work", "subreddit"]);
    if (!botMay(subreddit, "access")) return httpError(403);
    const user = call.store.findAccount(call.params.user ?? "");
    if (!user || user.state === "deleted") return badRequest(["USER_DOESNT_EXIST", "that user doesn't exist", "user"]);
    return answer(call, subreddit, user);
  };
}

function createNote({ store, params }: Call, subreddit: Subreddit, user: Account): SandboxResponse {
  const text = params.note ?? "";
  const error = textError(text, MAX_NOTE_LENGTH, "note");
  if (error) return badRequest(error);
  if (params.label && !LABELS.has(params.label)) return badRequest(invalidOption("label"));

  const note: ModNote = {
    subreddit: subreddit.name,
    user: user.name,
    operator: store.bot.name,
    note: text,
    label: params.label || null,
    redditId: params.reddit_id || null,
    createdAt: new Date(),
  };
  store.modNotes.push(note);
  const target = { targetFullname: `t2_${user.id}`, targetAuthor: user.name };
  writeLog(store, { subreddit: subreddit.name, action: "addnote", moderator: store.bot.name, ...target });
  return { status: 200, body: { created: writtenNoteJson(store, note) } };
}

function listNotes({ store, params }: Call, subreddit: Subreddit, user: Account): SandboxResponse {
  const filter = params.filter || "ALL";
  if (!FILTERS.test(filter)) return badRequest(invalidOption("filter"));
  const notes = [...Timeline.newestFirst([notesOn(store, subreddit, user)])]
    .filter(({ type }) => filter === "ALL" || filter === type || (filter === "MOD_ACTION" && type !== "NOTE"))
    .map((note) => ({ ...note, cursor: btoa(note.id) }));
  // Unlike in a listing, `before` here asks for older entries.
  const { items, after } = cutPage(notes, (note) => note.cursor, { limit: params.limit, after: params.before });
  return {
    status: 200,
    body: {
      mod_notes: items,
      start_cursor: items[0]?.cursor ?? null,
      end_cursor: items.at(-1)?.cursor ?? null,
      has_next_page: after !== null,
    },
  };
}

/** Null stands for a pair with no written note, and for one that the bot may not ask about. */
function latestNotes({ store, params }: Call): SandboxResponse {
  const subreddits = (params.subreddits ?? "").split(",");
  const users = (params.users ?? "").split(",");
  const pairs = users.slice(0, Math.min(subreddits.length, MAX_PAIRS)).map((name, index) => {
    const subreddit = store.findSubreddit(subreddits[index] ?? "");
    const user = store.findAccount(name);
    return subreddit && botMay(subreddit, "access") && user && user.state !== "deleted" ? { subreddit, user } : null;
  });
  if (pairs.length === 1 && !pairs[0]) return httpError(400);
  const latest = pairs
    .map((pair) => pair && writtenNotes(store, pair.subreddit, pair.user).at(-1))
    .map((note) => (note ? writtenNoteJson(store, note) : null));
  return { status: 200, body: { mod_notes: latest } };
}

/** Oldest first. */
function writtenNotes(store: Store, subreddit: Subreddit, user: Account): ModNote[] {
  return store.modNotes
    .filter((note) => store.findSubreddit(note.subreddit) === subreddit && store.findAccount(note.user) === user)
    .sort((a, b) => a.createdAt.getTime() - b.createdAt.getTime());
}

function notesOn(store: Store, subreddit: Subreddit, user: Account): Timeline<NoteJson> {
  const notes = new Timeline<NoteJson>();
  for (const entry of [
    ...Timeline.newestFirst([subreddit.log], ({ targetAuthor }) => targetAuthor === user.name),
  ].reverse()) {
    const type = NOTE_TYPE_BY_ACTION.get(entry.action);
    if (type) notes.add(actionNoteJson(store, entry, user.name, type), entry.at);
  }
  for (const note of writtenNotes(store, subreddit, user)) notes.add(writtenNoteJson(store, note), note.createdAt);
  return notes;
}
