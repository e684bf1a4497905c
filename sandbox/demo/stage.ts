import { setTimeout as sleep } from "node:timers/promises";
import type { ChatSandbox, ShownMessage } from "../chat-driver.ts";
import type { Sandboxes } from "../sandboxes.ts";
import { drawMessage } from "./terminal.ts";

export const SUBREDDIT = "houseplants";
export const REDDIT_MODERATOR = "mod_on_reddit";

/** A short story. It lays down its past before the service starts, and returns the part that plays afterwards. */
export type Scene = (stage: Sandboxes) => () => Promise<void>;

const PATIENCE_MS = 30_000;
const PLATFORMS = { discord: "Discord", slack: "Slack" };

export function hoursAgo(hours: number): Date {
  return new Date(Date.now() - hours * 3_600_000);
}

export async function waitFor<T>(what: string, find: () => T | undefined): Promise<T> {
  for (const patientUntil = Date.now() + PATIENCE_MS; Date.now() < patientUntil; await sleep(50)) {
    const found = find();
    if (found) return found;
  }
  throw new Error(`The demo waited in vain for ${what}`);
}

/** Waits until the channel holds a card with all the given texts, and prints it. */
export async function showCard(chat: ChatSandbox, ...texts: string[]): Promise<ShownMessage> {
  const card = await waitFor(`a card with ${texts.join(", ")}`, () =>
    chat.messages().find(({ text }) => texts.every((wanted) => text.includes(wanted))),
  );
  drawMessage(`${PLATFORMS[chat.platform]}, mod channel${card.edits > 0 ? " (edited)" : ""}`, card);
  return card;
}

export async function showReply(chat: ChatSandbox, line: string): Promise<void> {
  drawMessage(`${PLATFORMS[chat.platform]}, private reply to ${line}`, await (await chat.command(line)).reply());
}
