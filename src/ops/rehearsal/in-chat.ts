import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Card } from "../../chat/card.ts";
import type { ChatCommand } from "../../chat/command.ts";
import { type ChatPlatform, PLATFORM_LABELS } from "../../chat/platform.ts";
import { spelledDuration } from "../../input/durations.ts";
import type { Log } from "../../log.ts";
import { CLOCK_DIFFERENCE_MS } from "../../reddit/reddit.ts";
import { REHEARSAL_BUTTON, RehearsalRouter } from "./click.ts";
import type { Results } from "./results.ts";
import { Unexpected } from "./stage.ts";

export interface ChatRehearsal {
  commands: readonly ChatCommand[];
  log: Log;
  serviceRuns: boolean;
  clickWaitMs: number;
  signal: AbortSignal;
}

export const CLICK_LABEL = "Click to test";

/** Two minutes then make a search every three seconds, well within either chat's limit. */
const SEARCHES = 40;
const CONNECT_WAIT_MS = 30_000;

/** Sends a card, waits for its click, and leaves it without a button. */
export async function rehearseInChat(chat: ChatPlatform, rehearsal: ChatRehearsal, results: Results): Promise<void> {
  const { serviceRuns, clickWaitMs, signal } = rehearsal;
  const { channelId } = chat;
  const label = PLATFORM_LABELS[chat.name];
  const [cardId, receiptId] = [randomUUID(), randomUUID()];
  const buttonId = `${REHEARSAL_BUTTON}:${receiptId}`;
  const since = new Date(Date.now() - CLOCK_DIFFERENCE_MS);
  const card = (text: string): Card => ({ title: "Rehearsal", body: [[text]] });
  let messageId: string | undefined;

  const router = new RehearsalRouter(rehearsal, buttonId);
  // A connection that never becomes ready has no time limit of its own.
  const tooSlow = async (): Promise<never> => {
    await sleep(CONNECT_WAIT_MS, undefined, { signal, ref: false });
    throw new Unexpected(`no connection within ${spelledDuration(CONNECT_WAIT_MS)}`);
  };
  const listening =
    serviceRuns || (await results.attempt(`${label}: connect`, () => Promise.race([chat.connect(router), tooSlow()])));
  if (signal.aborted) return chat.disconnect().catch(() => {});

  const posted = await results.attempt(`${label}: send a card`, async () => {
    const text = `A moderator should click this within ${spelledDuration(clickWaitMs)}. It does nothing on Reddit.`;
    const buttons = listening ? [{ id: buttonId, label: CLICK_LABEL }] : [];
    messageId = await chat.post({ channelId }, cardId, { ...card(text), tone: "attention", buttons });
  });
  if (posted) {
    await results.attempt(`${label}: find the card again`, async () => {
      if (!(await chat.find(channelId, cardId, since))) throw new Unexpected("it is not in the channel's history");
    });
  }
  if (posted && listening) {
    await results.attempt(`${label}: get a click${serviceRuns ? " through the running service" : ""}`, async () => {
      const giveUpAt = Date.now() + clickWaitMs;
      while (Date.now() < giveUpAt) {
        if (await Promise.race([router.clicked, sleep(clickWaitMs / SEARCHES, false, { signal })])) return;
        // Also while connected, in case a service runs that we could not see.
        if (await chat.find(channelId, receiptId, since).catch(() => undefined)) return;
      }
      throw new Unexpected(`none came within ${spelledDuration(clickWaitMs)}`);
    });
  }
  await router.idle();
  await chat.disconnect().catch(() => {});

  // A post that got no answer may be there all the same.
  messageId ??= await chat.find(channelId, cardId, since).catch(() => undefined);
  const message = messageId && { channelId, messageId };
  if (message) await results.attempt(`${label}: edit the card`, () => chat.edit(message, cardId, card("It is over.")));
}
