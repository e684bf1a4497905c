import type { ChangeListener } from "../chat-driver.ts";
import { PictureFaults } from "../picture-faults.ts";
import { ChannelPermissions } from "./channel-permissions.ts";
import { DiscordError, parseForm } from "./errors.ts";
import { Message, type Sender } from "./message.ts";
import { messageForm } from "./message-schema.ts";
import type { RequestBody } from "./request-body.ts";

const NONCE_LIFE_MS = 120_000;

export const unknownMessage = (): DiscordError => new DiscordError(404, 10008, "Unknown Message");

export class MessageStore {
  readonly listeners: ChangeListener[] = [];
  readonly pictures = { broken: new PictureFaults(), refused: new PictureFaults() };
  readonly #messages = new Map<string, Message>();
  readonly #nonces = new Map<string, { message: Message; expiresAt: number }>();
  readonly #permissions: ChannelPermissions;

  constructor(permissions = new ChannelPermissions()) {
    this.#permissions = permissions;
  }

  /** Finds deleted messages too. */
  find(id: string): Message | undefined {
    return this.#messages.get(id);
  }

  inChannel(channelId: string): Message[] {
    return [...this.#messages.values()].filter((message) => message.isPublic && message.channelId === channelId);
  }

  reserve(message: Message): void {
    this.#messages.set(message.id, message);
  }

  post(channelId: string, body: RequestBody): Message {
    const { nonce, enforce_nonce } = parseForm(messageForm, body.json);
    const earlier = nonce && enforce_nonce ? this.#nonces.get(String(nonce)) : undefined;
    if (earlier && earlier.expiresAt > Date.now()) return earlier.message;
    const message = this.write(new Message(channelId, false), body, "bot");
    if (nonce) this.#nonces.set(String(nonce), { message, expiresAt: Date.now() + NONCE_LIFE_MS });
    return message;
  }

  write(message: Message, body: RequestBody, sender: Sender): Message {
    if (message.deleted) throw unknownMessage();
    message.revise(body, sender, this.pictures, this.#permissions.mentionsEveryone.has(message.channelId));
    this.reserve(message);
    const shown = message.view();
    for (const exchange of message.answers) exchange.show({ ...shown, private: message.ephemeral });
    if (message.isPublic) {
      for (const listener of this.listeners) listener(shown, shown.edits === 0 ? "posted" : "edited");
    }
    return message;
  }

  delete(message: Message): void {
    message.deleted = true;
    for (const exchange of message.answers) exchange.withdraw(message.id);
  }

  forgetNonces(): void {
    this.#nonces.clear();
  }
}
