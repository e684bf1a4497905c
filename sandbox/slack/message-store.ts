import type { ChangeListener, LiveExchange } from "../chat-driver.ts";
import { PictureFaults } from "../picture-faults.ts";
import { SlackError } from "./errors.ts";
import { Message } from "./message.ts";

interface Destination {
  channelId: string;
  ephemeral: boolean;
  answering?: LiveExchange | undefined;
}

export class MessageStore {
  readonly listeners: ChangeListener[] = [];
  readonly brokenPictures = new PictureFaults();
  readonly #messages = new Map<string, Message>();

  /** Finds deleted messages too. */
  find(ts: string): Message | undefined {
    return this.#messages.get(ts);
  }

  inChannel(channelId: string): Message[] {
    return [...this.#messages.values()].filter((message) => message.isPublic && message.channelId === channelId);
  }

  post({ channelId, ephemeral, answering }: Destination, payload: Record<string, unknown>): Message {
    const message = new Message(channelId, ephemeral);
    if (answering) message.answers.add(answering);
    this.write(message, payload);
    return message;
  }

  write(message: Message, payload: Record<string, unknown>): void {
    if (message.deleted) throw new SlackError("message_not_found");
    message.revise(payload, this.brokenPictures);
    this.#messages.set(message.ts, message);
    const shown = message.view();
    for (const exchange of message.answers) exchange.show({ ...shown, private: message.ephemeral });
    if (message.isPublic) {
      for (const listener of this.listeners) listener(shown, shown.edits === 0 ? "posted" : "edited");
    }
  }

  delete(message: Message): void {
    message.deleted = true;
    for (const exchange of message.answers) exchange.withdraw(message.ts);
  }
}
