import type { Ban, Subreddit } from "./model.ts";
import { writeLog } from "./moderation.ts";
import type { Store } from "./store.ts";

const DAY_MS = 86_400_000;

export interface BanDraft {
  subreddit: string;
  user: string;
  moderator: string;
  /** Default: for ever. */
  days?: number;
  reason?: string;
  note?: string;
  message?: string;
  /** The fullname of the item that led to it. */
  context?: string;
  at?: Date;
}

/** It replaces any ban in force, even a permanent one. */
export function banUser(store: Store, draft: BanDraft): Ban {
  const subreddit = store.subreddit(draft.subreddit);
  const { id, name } = store.ensureAccount(draft.user);
  const { moderator, days = null, reason = "", note = "", message = "", context = null, at = new Date() } = draft;
  const ban: Ban = { user: name, moderator, days, reason, note, message, context, at };
  subreddit.bans.set(name, ban);
  writeLog(store, {
    subreddit: subreddit.name,
    action: "banuser",
    moderator,
    targetFullname: `t2_${id}`,
    targetAuthor: name,
    details: days === null ? "permanent" : `${days} days`,
    description: banNote(ban),
    at,
  });
  return ban;
}

/** Without a ban in force nothing happens, and nothing is logged (`POST_unfriend` in Reddit's archived source). */
export function unbanUser(store: Store, subreddit: Subreddit, user: string, moderator: string): void {
  const { id, name } = store.ensureAccount(user);
  if (!bansInForce(subreddit).some((ban) => ban.user === name)) return;
  subreddit.bans.delete(name);
  const target = { targetFullname: `t2_${id}`, targetAuthor: name };
  writeLog(store, { subreddit: subreddit.name, action: "unbanuser", moderator, ...target });
}

export function bansInForce(subreddit: Subreddit): Ban[] {
  return [...subreddit.bans.values()].filter((ban) => (daysLeft(ban) ?? 0) >= 0);
}

/** Whole days: a fresh ban of three days has two left, and one on its last day has none. */
export function daysLeft({ at, days }: Ban): number | null {
  return days === null ? null : Math.ceil(days - (Date.now() - at.getTime()) / DAY_MS) - 1;
}

/** Reddit keeps the reason and the note as one text. */
export function banNote({ reason, note }: Ban): string {
  return [reason, note].filter(Boolean).join(": ");
}
