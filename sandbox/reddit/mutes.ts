import { botMay, type Mute, type Subreddit } from "./model.ts";
import { writeLog } from "./moderation.ts";
import type { Store } from "./store.ts";

// As `POST_friend`, `POST_unfriend` and `MutedAccountsBySubreddit` in Reddit's archived source.

const MUTE_MS = 72 * 3_600_000;

export type MuteDraft = Pick<Mute, "user" | "moderator"> & Partial<Mute> & { subreddit: string };

/** To mute, to unmute, and even to see who is muted. */
export function botMayMute(subreddit: Subreddit): boolean {
  return botMay(subreddit, "access") && botMay(subreddit, "mail");
}

export function mutesInForce(subreddit: Subreddit): Mute[] {
  return [...subreddit.mutes.values()].filter(({ at }) => Date.now() - at.getTime() < MUTE_MS);
}

export function muteOf(subreddit: Subreddit, name: string): Mute | undefined {
  return mutesInForce(subreddit).find(({ user }) => user === name);
}

export function muteEnd({ at }: Mute): Date {
  return new Date(at.getTime() + MUTE_MS);
}

/** A mute in force keeps its end, and only takes the new note. */
export function muteUser(store: Store, draft: MuteDraft): Mute {
  const subreddit = store.subreddit(draft.subreddit);
  const { id, name } = store.ensureAccount(draft.user);
  const { moderator, note = "", at = new Date() } = draft;
  const running = muteOf(subreddit, name);
  if (running) return Object.assign(running, { note });
  const mute: Mute = { user: name, moderator, note, at };
  subreddit.mutes.set(name, mute);
  const target = { targetFullname: `t2_${id}`, targetAuthor: name };
  writeLog(store, { subreddit: subreddit.name, action: "muteuser", moderator, ...target, description: note, at });
  return mute;
}

/** Without a mute in force nothing happens, and nothing is logged. */
export function unmuteUser(store: Store, subreddit: Subreddit, user: string, moderator: string): void {
  const { id, name } = store.ensureAccount(user);
  if (!muteOf(subreddit, name)) return;
  subreddit.mutes.delete(name);
  const target = { targetFullname: `t2_${id}`, targetAuthor: name };
  writeLog(store, { subreddit: subreddit.name, action: "unmuteuser", moderator, ...target });
}
