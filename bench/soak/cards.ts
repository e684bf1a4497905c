import type { ChatSandbox, ShownMessage } from "../../sandbox/chat-driver.ts";
import type { CardRecord, Outcome } from "./records.ts";

export type SeenCard = CardRecord & { latest: ShownMessage };

const PERMALINK = /\/comments\/(\w+)\/[^/]*\/(\w+)?/;
const CONVERSATION = /\/mail\/all\/(\w+)/;
const DECISION = /(Approved|Removed) by mod_/;

/** Follows both channels, and keeps what a card said even after it has been edited. */
export class CardWatch {
  readonly versions: string[] = [];
  readonly #cards = new Map<string, SeenCard>();

  constructor(chats: ChatSandbox[]) {
    for (const { platform, onChange } of chats) onChange((message) => this.#see(platform, message));
  }

  get all(): SeenCard[] {
    return [...this.#cards.values()];
  }

  about(itemId: string, { platform }: ChatSandbox): SeenCard | undefined {
    return this.all.find((card) => card.platform === platform && card.itemIds.includes(itemId));
  }

  ofConversation(id: string, { platform }: ChatSandbox): SeenCard | undefined {
    return this.all.find((card) => card.platform === platform && card.conversationId === id);
  }

  #see(platform: CardRecord["platform"], message: ShownMessage): void {
    const before = this.#cards.get(platform + message.id);
    const linked = message.links.flatMap(({ url }) => {
      const [, post, comment] = PERMALINK.exec(url) ?? [];
      return comment ? `t1_${comment}` : post ? `t3_${post}` : [];
    });
    const decision = DECISION.exec(message.text)?.[1]?.toLowerCase() as Outcome | undefined;
    const title = message.links.find(({ label }) => label.includes(" from u/"));
    this.versions.push(JSON.stringify(message.payload));
    this.#cards.set(platform + message.id, {
      platform,
      postedAt: before?.postedAt ?? Date.now(),
      itemIds: [...new Set([...(before?.itemIds ?? []), ...linked])],
      conversationId: CONVERSATION.exec(title?.url ?? "")?.[1],
      text: message.text,
      decisions: [...new Set([...(before?.decisions ?? []), ...(decision ? [decision] : [])])],
      latest: message,
    });
  }
}
