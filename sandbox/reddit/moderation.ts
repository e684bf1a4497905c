import { randomUUID } from "node:crypto";
import { ADMINS, AUTOMODERATOR, type LogEntry, type Thing } from "./model.ts";
import type { Store } from "./store.ts";

export type Decision = "remove" | "spam" | "approve";

export interface DecisionOptions {
  at?: Date;
  /** Default: true. */
  log?: boolean;
  details?: string;
  /** Reddit's own filters explain themselves here. No recording shows it, but fsvreddit/evasion-guard reads it. */
  description?: string;
  keepReports?: boolean;
}

export interface LogEntryDraft {
  subreddit: string;
  action: string;
  moderator: string;
  targetFullname?: string;
  /** Default: the target's author, if the target exists. */
  targetAuthor?: string;
  at?: Date;
  details?: string;
  description?: string;
}

export function decide(
  store: Store,
  thing: Thing,
  decision: Decision,
  moderator: string,
  { at = new Date(), log = true, details, description, keepReports }: DecisionOptions = {},
): void {
  if (decision === "approve" && thing.deleted) return;
  const name = moderatorName(store, moderator);
  const usualDetails = {
    remove: "remove",
    spam: "confirm_spam",
    approve: thing.removedBy === null ? "confirm_ham" : "unspam",
  }[decision];

  if (decision === "approve") markApproved(thing, name, at);
  else markRemoved(thing, name, at, decision === "spam");
  if (decision === "approve" || !(keepReports || name === AUTOMODERATOR)) dismissReports(thing);

  if (!log) return;
  writeLog(store, {
    subreddit: thing.subreddit,
    action: `${decision}${thing.kind === "t3" ? "link" : "comment"}`,
    moderator: name,
    targetFullname: thing.fullname,
    at,
    details: details ?? usualDetails,
    description,
  });
}

/** As `POST_ignore_reports` and its opposite in Reddit's archived source: only a change is logged. */
export function setReportsIgnored(store: Store, thing: Thing, ignored: boolean, moderator: string): void {
  if (thing.deleted || thing.ignoresReports === ignored) return;
  thing.ignoresReports = ignored;
  const action = ignored ? "ignorereports" : "unignorereports";
  writeLog(store, { subreddit: thing.subreddit, action, moderator, targetFullname: thing.fullname });
}

export function markRemoved(thing: Thing, by: string | true, at: Date | null, asSpam: boolean): void {
  thing.removedBy = by;
  thing.removedAt = at;
  thing.removedAsSpam = asSpam;
  thing.filtered = false;
  thing.approvedBy = null;
  thing.approvedAt = null;
}

function markApproved(thing: Thing, by: string, at: Date): void {
  thing.removedBy = null;
  thing.removedAt = null;
  thing.removedAsSpam = false;
  thing.filtered = false;
  thing.approvedBy = by;
  thing.approvedAt = at;
  thing.removalReason = null;
  thing.removalNote = null;
}

function dismissReports(thing: Thing): void {
  thing.dismissed.modReports.push(...thing.modReports.splice(0));
  thing.dismissed.userReports.push(...thing.userReports.splice(0));
}

export function writeLog(store: Store, draft: LogEntryDraft): LogEntry {
  const subreddit = store.subreddit(draft.subreddit);
  const author = draft.targetAuthor ?? store.findThing(draft.targetFullname ?? "")?.author;
  const entry: LogEntry = {
    id: `ModAction_${randomUUID()}`,
    subreddit: subreddit.name,
    action: draft.action,
    moderator: moderatorName(store, draft.moderator),
    targetFullname: draft.targetFullname ?? null,
    targetAuthor: author === undefined ? null : (store.findAccount(author)?.name ?? author),
    details: draft.details ?? null,
    description: draft.description || null,
    at: draft.at ?? new Date(),
  };
  subreddit.log.add(entry, entry.at);
  store.events.emit("log", entry);
  return entry;
}

/** The admins act under a label that is no account. */
function moderatorName(store: Store, name: string): string {
  return name === ADMINS ? name : store.ensureAccount(name).name;
}
