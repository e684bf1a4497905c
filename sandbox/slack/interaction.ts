import { randomBytes } from "node:crypto";
import { z } from "zod";
import { LiveExchange, type ShownDialog } from "../chat-driver.ts";
import { type Modal, modalView } from "./block-schema.ts";
import { parseOr, Violation } from "./errors.ts";
import { flag, type Message } from "./message.ts";
import type { MessageStore } from "./message-store.ts";
import { errorsByLabel } from "./modal.ts";
import { APP_ID, BOT_ID, team } from "./workspace.ts";

const RESPONSE_URL_USES = 5;
const RESPONSE_URL_LIFE_MS = 30 * 60_000;

const responseOptions = z.object({
  response_type: z.enum(["ephemeral", "in_channel"]).default("ephemeral"),
  replace_original: flag.optional(),
  delete_original: flag.optional(),
});

const submissionAnswer = z.discriminatedUnion("response_action", [
  z.object({ response_action: z.literal("errors"), errors: z.record(z.string(), z.string().min(1)) }),
  z.object({ response_action: z.literal(["update", "push"]), view: z.unknown() }),
  z.object({ response_action: z.literal("clear") }),
]);

export type Cause = { kind: "command" } | { kind: "click"; source: Message } | { kind: "submission"; modal: Modal };
export type OpenModal = Modal & { id: string };

interface InteractionOrigin {
  cause: Cause;
  userId: string;
  channelId: string;
  toDialog(modal: OpenModal): ShownDialog;
}

/** The rules on how a bot may answer one interaction: its acknowledgement, its trigger and its response URL. */
export class Interaction {
  readonly triggerId = randomBytes(16).toString("hex");
  readonly responseKey = randomBytes(16).toString("hex");
  readonly exchange = new LiveExchange();
  readonly origin: InteractionOrigin;
  readonly #store: MessageStore;
  #triggerUsed = false;
  #responses = 0;

  constructor(origin: InteractionOrigin, store: MessageStore) {
    this.origin = origin;
    this.#store = store;
  }

  acknowledge(payload: Record<string, unknown>): void {
    if (this.exchange.acknowledged) return;
    if (this.exchange.overdue) throw new Violation("operation_timeout", ["acknowledged after more than 3 seconds"]);
    const { cause } = this.origin;
    if (cause.kind === "command" && (payload.text || payload.blocks)) this.#postReply(payload);
    if (cause.kind === "submission" && Object.keys(payload).length > 0) this.#answerSubmission(cause.modal, payload);
    this.exchange.acknowledge();
  }

  openModal(view: unknown): OpenModal {
    if (this.#triggerUsed) throw new Violation("exchanged_trigger_id");
    if (this.exchange.overdue) throw new Violation("expired_trigger_id");
    const modal = this.#showModal(view);
    this.#triggerUsed = true;
    return modal;
  }

  respond(payload: Record<string, unknown>): void {
    if (this.exchange.ageMs > RESPONSE_URL_LIFE_MS) throw new Violation("expired_url");
    if (this.#responses >= RESPONSE_URL_USES) throw new Violation("used_url");
    this.#responses += 1;
    const { cause } = this.origin;
    const { replace_original, delete_original } = parseOr("invalid_arguments", responseOptions, payload);
    // Only a click has an original, and an answer to one replaces it unless it says not to.
    if (cause.kind === "click" && delete_original) {
      this.#store.delete(cause.source);
      if (payload.text || payload.blocks) this.#postReply(payload);
    } else if (cause.kind === "click" && replace_original !== false) {
      if (cause.source.ephemeral) cause.source.answers.add(this.exchange);
      this.#store.write(cause.source, payload);
    } else {
      this.#postReply(payload);
    }
  }

  #postReply(payload: Record<string, unknown>): void {
    const ephemeral = parseOr("invalid_arguments", responseOptions, payload).response_type === "ephemeral";
    this.#store.post({ channelId: this.origin.channelId, ephemeral, answering: this.exchange }, payload);
  }

  #answerSubmission(modal: Modal, payload: unknown): void {
    const answer = parseOr("invalid_response_action", submissionAnswer, payload);
    if (answer.response_action === "errors") this.exchange.errors = errorsByLabel(modal, answer.errors);
    else if (answer.response_action !== "clear") this.#showModal(answer.view);
  }

  #showModal(view: unknown): OpenModal {
    const modal = {
      ...parseOr("invalid_arguments", modalView, view),
      id: `V${randomBytes(5).toString("hex").toUpperCase()}`,
      team_id: team.id,
      app_installed_team_id: team.id,
      app_id: APP_ID,
      bot_id: BOT_ID,
    };
    this.exchange.open(this.origin.toDialog(modal));
    return modal;
  }
}
