import { setTimeout as sleep } from "node:timers/promises";
import type { ChatSandbox, Exchange } from "../../sandbox/chat-driver.ts";
import type { Sandboxes } from "../../sandbox/sandboxes.ts";
import type { CardWatch } from "./cards.ts";
import { Dice } from "./dice.ts";
import type { Plan } from "./plan.ts";
import { MODERATOR, type Plant } from "./plants.ts";

const GLANCE_MS = 500;
const CLICK_AGAIN_MS = 8000;

/** The authors who explain their posts or appeal, and the moderators in both chats and on Reddit. */
export class People {
  readonly exchanges: { exchange: Exchange; note?: string }[] = [];
  /** How many still have something to do. */
  busy = 0;
  #gone = false;
  readonly #stage: Sandboxes;
  readonly #cards: CardWatch;
  readonly #plan: Plan;

  constructor(stage: Sandboxes, cards: CardWatch, plan: Plan) {
    this.#stage = stage;
    this.#cards = cards;
    this.#plan = plan;
  }

  async attendTo(plant: Plant): Promise<void> {
    if (plant.kind === "plain") return;
    this.busy++;
    await this.#act(plant, new Dice(this.#plan.seed, plant.thing.author)).catch((error: unknown) => {
      if (!this.#gone) throw error;
    });
    this.busy--;
  }

  leave(): void {
    this.#gone = true;
  }

  async #act({ kind, thing, expected }: Plant, dice: Dice): Promise<void> {
    const { site } = this.#stage.reddit;
    const id = thing.fullname;
    if (kind.startsWith("reported")) site.report(id, "Off topic");
    if (expected.contested === "on Reddit") {
      await sleep(dice.between(0, 12_000));
      site.moderate(id, "approve", MODERATOR);
    } else if (expected.contested) {
      await this.#decide(id, dice);
    } else if (kind === "reported") {
      await this.#writeNote(id, dice.pick(this.#stage.chats), dice.words(4));
    } else if (kind === "appeal") {
      const { subreddit, author } = thing;
      const sortInto = dice.pick([undefined, "appeals", "filtered"] as const);
      const conversation = site.startModmail({ subreddit, author, subject: "Appeal", body: dice.words(8), sortInto });
      await this.#answer(conversation.id, dice);
    } else if (kind === "punctual" || kind === "late") {
      const asked = await this.#until(() => site.conversations.find(({ participant }) => participant === thing.author));
      const askedAt = Number(asked.messages[0]?.sentAt);
      const { replyDurationMs } = this.#plan;
      // Dated as intended, since this process can be kept waiting too. The bot reads 2 s after a deadline.
      const sentAt = askedAt + dice.between(0, replyDurationMs * (this.#plan.quick ? 0.3 : 0.99));
      if (kind === "late") await this.#until(() => thing.removedBy);
      else await sleep(Math.max(0, sentAt - Date.now()));
      const body = explanationBy(thing.author);
      site.replyToModmail(asked.id, {
        author: thing.author,
        body,
        ...(kind === "punctual" && { sentAt: new Date(sentAt) }),
      });
    }
  }

  /** Often two moderators at once, one in each chat, who disagree. They click again while the card stays open. */
  async #decide(itemId: string, dice: Dice): Promise<void> {
    const labels = dice.chance(0.5) ? ["Approve", "Remove"] : ["Remove", "Approve"];
    const chats = dice.chance(0.5) ? this.#stage.chats : [dice.pick(this.#stage.chats)];
    await Promise.all(
      chats.map(async (chat, index) => {
        const label = labels[index] ?? "";
        for (;;) {
          const { latest, decisions } = await this.#until(() => this.#cards.about(itemId, chat));
          if (decisions.length > 0) return;
          if (latest.buttons.includes(label)) {
            this.exchanges.push({ exchange: await chat.staleClick(latest, label, { user: chat.moderators[index] }) });
          }
          await sleep(CLICK_AGAIN_MS);
        }
      }),
    );
  }

  /** The same for a reply: each has their own words, and sends them again while the card stays open. */
  async #answer(conversationId: string, dice: Dice): Promise<void> {
    const chats = dice.chance(0.5) ? this.#stage.chats : [dice.pick(this.#stage.chats)];
    await Promise.all(
      chats.map(async (chat) => {
        const words = dice.words(6);
        for (;;) {
          const { latest, text } = await this.#until(() => this.#cards.ofConversation(conversationId, chat));
          if (text.includes("Answered by")) return;
          const click = await chat.staleClick(latest, "Reply");
          const dialog = await click.openedDialog(3000).catch(() => undefined);
          this.exchanges.push({ exchange: click });
          if (dialog) this.exchanges.push({ exchange: await dialog.submit({ Message: words }) });
          await sleep(CLICK_AGAIN_MS);
        }
      }),
    );
  }

  async #writeNote(itemId: string, chat: ChatSandbox, note: string): Promise<void> {
    const { latest } = await this.#until(() => this.#cards.about(itemId, chat));
    const click = await chat.staleClick(latest, "Modnote");
    this.exchanges.push({ exchange: click });
    const dialog = await click.openedDialog(3000).catch(() => undefined);
    const field = dialog?.fields.find(({ options }) => !options);
    if (dialog && field) this.exchanges.push({ exchange: await dialog.submit({ [field.label]: note }), note });
  }

  async #until<T>(look: () => T | null | undefined): Promise<T> {
    while (!this.#gone) {
      const found = look();
      if (found) return found;
      await sleep(GLANCE_MS);
    }
    throw new Error("The run is over");
  }
}

export function explanationBy(author: string): string {
  return `It belongs here says ${author.replaceAll("_", " ")}`;
}
