import { randomBytes } from "node:crypto";
import { z } from "zod";
import { LiveExchange, type ShownDialog } from "../chat-driver.ts";
import { type Choice, choices } from "./command-schema.ts";
import { DiscordError, InvalidForm, parseForm, Violation } from "./errors.ts";
import { Message } from "./message.ts";
import { EPHEMERAL, messageForm } from "./message-schema.ts";
import { type MessageStore, unknownMessage } from "./message-store.ts";
import { type Modal, modalForm } from "./modal.ts";
import type { RequestBody } from "./request-body.ts";
import { nextSnowflake } from "./snowflake.ts";

export const InteractionType = { command: 2, component: 3, autocomplete: 4, modalSubmit: 5 } as const;
const Callback = { reply: 4, deferReply: 5, deferUpdate: 6, update: 7, suggest: 8, modal: 9 } as const;
const TOKEN_LIFE_MS = 15 * 60_000;

const callbackForm = z.object({ type: z.literal(Object.values(Callback)), data: z.unknown().optional() });

interface InteractionOrigin {
  type: number;
  channelId: string;
  /** The message whose button began this, directly or by way of a modal. */
  source: Message | undefined;
  /** Every gateway session gets the interaction. */
  sessions: number;
  toDialog(modal: Modal): ShownDialog;
}

/** The rules on how a bot may answer one interaction: its callback, then its webhook. */
export class Interaction {
  readonly id = nextSnowflake();
  readonly token = randomBytes(24).toString("hex");
  readonly exchange = new LiveExchange();
  suggestions: Choice[] = [];
  readonly #origin: InteractionOrigin;
  readonly #store: MessageStore;
  #original: Message | undefined;
  #lateResponses = 0;

  constructor(origin: InteractionOrigin, store: MessageStore) {
    this.#origin = origin;
    this.#store = store;
  }

  /** Returns what `with_response` asks for. */
  respond({ json, files }: RequestBody): object {
    // Each session may try once. Only the first succeeds, and the others have done nothing wrong.
    if (this.exchange.acknowledged) {
      const Refusal = ++this.#lateResponses < this.#origin.sessions ? DiscordError : Violation;
      throw new Refusal(400, 40060, "Interaction has already been acknowledged.");
    }
    if (this.exchange.overdue) throw new Violation(404, 10062, "Unknown interaction");
    const { type, data } = parseForm(callbackForm, json);
    if (!this.#allows(type)) {
      throw new InvalidForm([
        { path: ["type"], message: `${type} cannot answer interaction type ${this.#origin.type}` },
      ]);
    }
    const message = this.#carryOut(type, { json: data ?? {}, files });
    this.#original = message;
    this.exchange.acknowledge();
    return {
      interaction: {
        id: this.id,
        type: this.#origin.type,
        response_message_id: message?.id,
        response_message_loading: message?.loading,
        response_message_ephemeral: message?.ephemeral,
      },
      resource: { type, message: type === Callback.deferUpdate ? undefined : message },
    };
  }

  followUp(body: RequestBody): Message {
    this.#requireWebhook();
    // The first follow-up to a deferral fills its placeholder, whose visibility is already fixed.
    const placeholder = this.#original?.loading && !this.#original.deleted ? this.#original : undefined;
    return this.#store.write(placeholder ?? this.#newReply(body), body, "webhook");
  }

  message(id: string): Message {
    this.#requireWebhook();
    const message = id === "@original" ? this.#original : this.#store.find(id);
    const isOwn = message === this.#original || message?.answers.has(this.exchange);
    if (!message || message.deleted || !isOwn) throw unknownMessage();
    return message;
  }

  #allows(callback: number): boolean {
    const { type, source } = this.#origin;
    if (type === InteractionType.autocomplete) return callback === Callback.suggest;
    if (callback === Callback.modal) return type !== InteractionType.modalSubmit;
    if (callback === Callback.update || callback === Callback.deferUpdate) return source !== undefined;
    return callback !== Callback.suggest;
  }

  /** Returns the message that `@original` names from now on. */
  #carryOut(callback: number, body: RequestBody): Message | undefined {
    const { source, toDialog } = this.#origin;
    switch (callback) {
      case Callback.reply:
        return this.#store.write(this.#newReply(body), body, "webhook");
      case Callback.deferReply: {
        const placeholder = this.#newReply(body);
        this.#store.reserve(placeholder);
        return placeholder;
      }
      case Callback.suggest:
        this.suggestions = parseForm(z.object({ choices }), body.json).choices;
        return undefined;
      case Callback.modal:
        this.exchange.open(toDialog(parseForm(modalForm, body.json)));
        return undefined;
      default:
        if (source?.ephemeral) source.answers.add(this.exchange);
        if (source && callback === Callback.update) this.#store.write(source, body, "webhook");
        return source;
    }
  }

  #newReply({ json }: RequestBody): Message {
    const flags = parseForm(messageForm, json).flags ?? 0;
    const reply = new Message(this.#origin.channelId, Boolean(flags & EPHEMERAL));
    reply.answers.add(this.exchange);
    return reply;
  }

  #requireWebhook(): void {
    if (!this.exchange.acknowledged) throw new Violation(404, 10015, "Unknown Webhook");
    if (this.exchange.ageMs > TOKEN_LIFE_MS) throw new Violation(401, 50027, "Invalid Webhook Token");
  }
}
