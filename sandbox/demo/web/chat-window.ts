import { COMMANDS } from "../../../commands/all-commands.ts";
import { usage } from "../../../src/chat/command.ts";
import type { ChatSandbox, Exchange, ShownReply } from "../../chat-driver.ts";
import { timeOf } from "../../discord/snowflake.ts";
import type { ChatMessage, ChatView } from "./protocol.ts";

const MOST_MESSAGES = 100;

/** One chat as its first moderator sees it: the channel, their private replies, and their open dialog. */
export class ChatWindow {
  readonly #chat: ChatSandbox;
  readonly #exchanges: Exchange[] = [];
  readonly #dismissed = new Set<string>();
  /** The exchange whose dialog is on the screen, once it has one. Slack opens it after acknowledging. */
  #asking: Exchange | undefined;

  constructor(chat: ChatSandbox) {
    this.#chat = chat;
  }

  async command(line: string): Promise<void> {
    if (!line.startsWith("/")) throw new Error("Modroom reads only commands. Try /modroom help");
    this.#follow(await this.#chat.command(line));
  }

  async click(messageId: string, label: string): Promise<void> {
    this.#follow(await this.#chat.click(messageId, label));
  }

  async submit(values: Record<string, string>): Promise<void> {
    const dialog = this.#asking?.dialog;
    if (!dialog) throw new Error("That dialog is closed");
    const exchange = await dialog.submit(values);
    const complaints = Object.entries(exchange.errors ?? {}).map(([label, error]) => `${label}: ${error}`);
    if (complaints.length > 0) throw new Error(complaints.join("\n"));
    this.#follow(exchange);
  }

  cancel(): void {
    this.#asking = undefined;
  }

  dismiss(messageId: string): void {
    this.#dismissed.add(messageId);
  }

  view(): ChatView {
    const { platform, group } = this.#chat;
    const replies = this.#exchanges.flatMap(({ replies }) => replies).filter(({ id }) => !this.#dismissed.has(id));
    const cards = this.#chat.messages().map((card) => ({ ...card, private: false }));
    const shown = new Map([...replies, ...cards].map((message) => [message.id, message]));
    const dialog = this.#asking?.dialog;
    return {
      // On both platforms ids grow with time.
      messages: [...shown.values()]
        .sort((a, b) => (a.id < b.id ? -1 : 1))
        .slice(-MOST_MESSAGES)
        .map((message) => this.#present(message)),
      dialog: dialog && {
        number: this.#exchanges.length,
        title: dialog.title,
        text: dialog.text,
        fields: dialog.fields,
      },
      commands: COMMANDS.map((command) => ({
        name: `/${command.name}`,
        usage: usage(command, platform),
        description: command.description,
      })),
      groups: { [group.id]: group.name },
    };
  }

  #follow(exchange: Exchange): void {
    if (!exchange.acknowledged) throw new Error("Modroom did not respond within three seconds. Try again");
    this.#exchanges.push(exchange);
    this.#asking = exchange;
  }

  #present({ id, payload, files, edits, private: isPrivate }: ShownReply): ChatMessage {
    const at = this.#chat.platform === "discord" ? +new Date(timeOf(id)) : Number(id) * 1000;
    return { id, payload, files, at, edited: edits > 0, private: isPrivate };
  }
}
