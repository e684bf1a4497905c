import { type Card, type Dialog, says } from "../../chat/card.ts";
import type { ChatCommand } from "../../chat/command.ts";
import { Router } from "../../chat/router.ts";
import type { Choice } from "../../chat/suggestions.ts";
import { MINUTE } from "../../input/durations.ts";
import type { Log } from "../../log.ts";
import { isCardId, NO_RECORD } from "../../pipeline/cases/clicks.ts";
import type { ButtonHandler } from "../../pipeline/feature.ts";

// Slack hands a click to any one connection of the app, and in Discord the first to answer takes it. So a rehearsal that
// connected beside a running service would swallow the team's real clicks. It then leaves the click to the service.

export const REHEARSAL_BUTTON = "rehearsal";

const RECEIPT: Card = { title: "Rehearsal", tone: "approved", body: [["✅ The click has reached Modroom."]] };
const RECEIPT_SOUGHT_MS = 10 * MINUTE;
const NOT_RUNNING = "Only a rehearsal is listening just now, so nothing was done. Try again once Modroom is running.";

/** The service's side: it posts a card with the id that the button holds, and the rehearsal looks for that. */
export const rehearsalButton: ButtonHandler = {
  name: REHEARSAL_BUTTON,
  kind: "acts",
  async click(receiptId, { chats, moderator }) {
    const chat = chats.find(({ name }) => name === moderator.platform);
    if (!chat || !isCardId(receiptId)) return says(NO_RECORD);
    const { channelId } = chat;
    const posted = await chat.find(channelId, receiptId, new Date(Date.now() - RECEIPT_SOUGHT_MS));
    if (!posted) await chat.post({ channelId }, receiptId, RECEIPT);
    return undefined;
  },
};

/** The rehearsal's side, for when no service runs. It takes its own click and turns all else down. */
export class RehearsalRouter extends Router {
  readonly #buttonId: string;
  #onClick = (): void => {};
  readonly clicked = new Promise<true>((resolve) => {
    this.#onClick = () => resolve(true);
  });

  /** Connecting registers `commands` with Discord, in place of those that it had. So they must be the service's. */
  constructor(services: { log: Log; commands: readonly ChatCommand[] }, buttonId: string) {
    super(services, []);
    this.#buttonId = buttonId;
  }

  override kindOf(buttonId: string): "acts" | "replies" {
    return buttonId === this.#buttonId ? "acts" : "replies";
  }

  override async click(buttonId: string): Promise<Card | undefined> {
    if (buttonId !== this.#buttonId) return says(NOT_RUNNING);
    this.#onClick();
    return undefined;
  }

  /** Asked before any command is run. */
  override async dialog(): Promise<Card | Dialog> {
    return says(NOT_RUNNING);
  }

  override async submit(_dialogId: string, values: Record<string, string>): Promise<Card> {
    return { body: [[NOT_RUNNING], ["You wrote:"], { pre: Object.values(values).join("\n\n") }] };
  }

  override async suggestions(): Promise<Choice[]> {
    return [];
  }
}
