import { setTimeout as sleep } from "node:timers/promises";
import type { Subreddit, Thing } from "../reddit/model.ts";
import type { Sandboxes } from "../sandboxes.ts";

export const SUBREDDIT = "houseplants";
export const REDDIT_MODERATOR = "mod_on_reddit";
/** Only posts with this flair are asked for an explanation, so that the other scenes are left in peace. */
export const EXPLAINED_FLAIR = "Mystery";

export interface Stage extends Sandboxes {
  subreddit: Subreddit;
  /** How long an author has to explain a post. */
  replySeconds: number;
}

export interface Scene {
  label: string;
  /** Settings and rules that it needs, made once through the chat, as a moderator would. */
  setUp?(): Promise<void>;
  /** Makes it happen on Reddit, any number of times. `take` counts from 0. */
  start(take: number): { caption: string; item: Thing };
  /** In the terminal, where nobody can click: plays the moderators too. */
  playOut(item: Thing): Promise<void>;
}

/** Runs before the service starts, and may lay down a past. */
export type SceneMaker = (stage: Stage) => Scene;

const PATIENCE_MS = 60_000;

export function hoursAgo(hours: number): Date {
  return new Date(Date.now() - hours * 3_600_000);
}

/** A new account for each take. */
export function castAs(role: string, take: number): string {
  return take === 0 ? `demo_${role}` : `demo_${role}${take + 1}`;
}

export function inTurn(texts: readonly string[], take: number): string {
  return texts[take % texts.length] ?? "";
}

export async function waitFor<T>(what: string, find: () => T | undefined): Promise<T> {
  for (const patientUntil = Date.now() + PATIENCE_MS; Date.now() < patientUntil; await sleep(50)) {
    const found = find();
    if (found) return found;
  }
  throw new Error(`The demo waited in vain for ${what}`);
}
