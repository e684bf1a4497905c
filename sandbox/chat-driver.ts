import { EventEmitter } from "node:events";
import type { Server } from "node:http";
import type { Faults } from "./faults.ts";

export interface ChatUser {
  id: string;
  name: string;
}

interface Mentionable {
  id: string;
  name: string;
  typed: string;
}

export interface Actor {
  /** The first moderator unless given. */
  user?: ChatUser;
  /** Acts from another guild or workspace. */
  elsewhere?: boolean;
  /** Slack: belongs to another workspace, which shares the channel through Slack Connect. */
  external?: boolean;
  /** Discord: left the channel after picking suggestions, and came back to send the command. */
  switchedChannel?: boolean;
  directMessage?: boolean;
  /** Attached to a command's file option. Slack has none, and throws. */
  file?: { name: string; bytes: Uint8Array };
}

export interface ShownLink {
  label: string;
  url: string;
}

/** A snapshot of a message, as the platform's own client would draw it. */
export interface ShownMessage {
  id: string;
  /** The JSON of the last send or edit. */
  payload: Record<string, unknown>;
  text: string;
  /** What a phone's notification says. */
  notification: string;
  /** Masked links, linked titles and link buttons. */
  links: ShownLink[];
  /** Labels of the buttons that would reach the bot. */
  buttons: string[];
  /** The same, row by row. */
  rows: string[][];
  /** Those that are drawn. Discord's embeds have no description for one. */
  pictures: { url: string; description?: string }[];
  /** Attachments. Slack has none. */
  files: { name: string; text: string }[];
  /** Who is notified, like `@everyone` or `@mod_one`. */
  pings: string[];
  edits: number;
}

export type ShownReply = ShownMessage & { private: boolean };
export type ChangeListener = (message: ShownMessage, change: "posted" | "edited") => void;

interface ShownField {
  label: string;
  value: string;
  options?: string[];
  /** Also part of the dialog's text. */
  hint?: string;
}

export interface ShownDialog {
  title: string;
  /** Whatever the dialog says apart from its fields. */
  text: string;
  fields: ShownField[];
  /** Takes text or an option's label, by field label. Acts as whoever opened the dialog unless told otherwise. */
  submit(values?: Record<string, string>, as?: Actor): Promise<Exchange>;
}

/** One command, click or submission, and all that the bot has answered to it so far. */
export interface Exchange {
  acknowledged: boolean;
  acknowledgedAfterMs: number;
  dialog?: ShownDialog;
  /** Slack's complaints about a submitted dialog, by field label. */
  errors?: Record<string, string>;
  /** Includes a clicked private message once the bot rewrites it, but never a rewritten channel message. */
  replies: ShownReply[];
  reply(timeoutMs?: number): Promise<ShownReply>;
  openedDialog(timeoutMs?: number): Promise<ShownDialog>;
}

interface LoggedRequest {
  method: string;
  path: string;
  /** 0 when the connection ended without an answer. */
  status: number;
  at: number;
}

export interface ChatSandbox {
  platform: "discord" | "slack";
  url: string;
  env: Record<string, string>;
  moderators: [ChatUser, ChatUser];
  stranger: ChatUser;
  faults: Faults;
  requests: LoggedRequest[];
  /** Why each payload that broke a limit or a protocol rule was refused. */
  rejections: string[];
  /** Another channel that the bot is in, and a role or user group. `typed` is how a person picks it in a command. */
  secondChannel: Mentionable;
  group: Mentionable;
  /** The mod channel unless another is named, oldest first. */
  messages(channelId?: string): ShownMessage[];
  /** Takes the bot out of a channel. Returns a function that lets it back in. */
  shutOut(channelId: string): () => void;
  /**
   * The pictures at these addresses cannot be fetched. Slack then refuses the whole message, and Discord shows it without
   * them. Returns a function that ends it.
   */
  breakPictures(addresses: RegExp): () => void;
  /** Hears of every channel. */
  onChange(listener: ChangeListener): void;
  connected(): boolean;
  command(line: string, as?: Actor): Promise<Exchange>;
  click(messageId: string, label: string, as?: Actor): Promise<Exchange>;
  /** Presses a button of an earlier snapshot, as on a phone that has not refreshed. */
  staleClick(message: ShownMessage, label: string, as?: Actor): Promise<Exchange>;
  deleteMessage(id: string): void;
  dropConnections(): void;
  close(): Promise<void>;
}

const ACKNOWLEDGEMENT_MS = 3000;
const PATIENCE_MS = 20_000;

/** The platform's end of an exchange. */
export class LiveExchange implements Exchange {
  acknowledged = false;
  acknowledgedAfterMs = Number.POSITIVE_INFINITY;
  dialog?: ShownDialog;
  errors?: Record<string, string>;
  readonly replies: ShownReply[] = [];
  readonly #startedAt = Date.now();
  readonly #events = new EventEmitter();

  get ageMs(): number {
    return Date.now() - this.#startedAt;
  }

  get overdue(): boolean {
    return this.ageMs >= ACKNOWLEDGEMENT_MS;
  }

  acknowledge(): void {
    this.acknowledged = true;
    this.acknowledgedAfterMs = this.ageMs;
    this.#events.emit("change");
  }

  show(reply: ShownReply): void {
    const index = this.replies.findIndex(({ id }) => id === reply.id);
    this.replies[index < 0 ? this.replies.length : index] = reply;
    this.#events.emit("change");
  }

  withdraw(replyId: string): void {
    const index = this.replies.findIndex(({ id }) => id === replyId);
    if (index >= 0) this.replies.splice(index, 1);
  }

  open(dialog: ShownDialog): void {
    this.dialog = dialog;
    this.#events.emit("change");
  }

  async acknowledgedOrOverdue(): Promise<this> {
    await this.#until("acknowledgement", () => this.acknowledged, ACKNOWLEDGEMENT_MS).catch(() => undefined);
    return this;
  }

  reply(timeoutMs = PATIENCE_MS): Promise<ShownReply> {
    return this.#until("reply", () => this.replies[0], timeoutMs);
  }

  openedDialog(timeoutMs = PATIENCE_MS): Promise<ShownDialog> {
    return this.#until("dialog", () => this.dialog, timeoutMs);
  }

  async #until<T>(awaited: string, look: () => T | false | undefined, timeoutMs: number): Promise<T> {
    const present = look();
    if (present) return present;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#events.off("change", check);
        reject(new Error(`The bot sent no ${awaited} within ${timeoutMs} ms`));
      }, timeoutMs);
      const check = (): void => {
        const found = look();
        if (!found) return;
        clearTimeout(timer);
        this.#events.off("change", check);
        resolve(found);
      };
      this.#events.on("change", check);
    });
  }
}

export interface FormField extends ShownField {
  required: boolean;
  minLength?: number;
  maxLength?: number;
}

/** Types the values into a dialog, and throws where a real client would not let a person submit. */
export function fillIn<Field extends FormField>(fields: Field[], values: Record<string, string>): Field[] {
  const unknown = Object.keys(values).find((label) => !fields.some((field) => field.label === label));
  if (unknown !== undefined) throw new Error(`The dialog has no field "${unknown}"`);
  return fields.map((field) => {
    const { label, options, required, minLength = 0, maxLength = Number.POSITIVE_INFINITY } = field;
    const value = values[label] ?? field.value;
    if (!value && required) throw new Error(`"${label}" is required`);
    if (value && options && !options.includes(value)) throw new Error(`"${label}" has no option "${value}"`);
    if (value && (value.length < minLength || value.length > maxLength)) {
      throw new Error(`"${label}" does not take ${value.length} characters`);
    }
    return { ...field, value };
  });
}

/** Listens on the server itself, so that injected faults are logged too. */
export function logRequests(server: Server): LoggedRequest[] {
  const requests: LoggedRequest[] = [];
  server.on("request", ({ method = "", url = "" }, response) => {
    const at = Date.now();
    response.on("close", () => {
      const status = response.writableFinished ? response.statusCode : 0;
      requests.push({ method, path: url.replace(/\?.*/, ""), status, at });
    });
  });
  return requests;
}
