import { InputError } from "../input/input-error.ts";
import { RedditError } from "../reddit/reddit-error.ts";
import { storable } from "../text/storable.ts";
import { type Card, type Dialog, says } from "./card.ts";
import { type ButtonHandler, type Command, type Context, usage } from "./command.ts";
import type { Invocation } from "./command-line.ts";
import type { ChatModerator } from "./platform.ts";

const UNKNOWN_BUTTON = "This button does not belong to this version of Modroom.";

/** Where both chats bring their interactions. It never throws: a failure becomes a reply. */
export class Desk {
  readonly commands: readonly Command[];
  readonly #services: Omit<Context, "moderator">;
  readonly #buttons: readonly ButtonHandler[];
  readonly #underWay = new Set<Promise<void>>();

  constructor(services: Omit<Context, "moderator">, buttons: readonly ButtonHandler[]) {
    this.commands = services.commands;
    this.#services = services;
    this.#buttons = buttons;
  }

  /** Wraps a platform's whole handling of one interaction, so that stopping can wait for it. */
  attend(handle: () => Promise<void>): Promise<void> {
    const handling = handle()
      .catch((err: unknown) => this.#services.log.warn({ err }, "Could not answer an interaction"))
      .finally(() => this.#underWay.delete(handling));
    this.#underWay.add(handling);
    return handling;
  }

  async idle(): Promise<void> {
    await Promise.all(this.#underWay);
  }

  command(read: () => Invocation, moderator: ChatModerator): Promise<Card> {
    return this.#answer(moderator, (context) => {
      const { command, values } = read();
      const parsed = Object.entries(command.options).map(([name, option]) => {
        const typed = values[name]?.trim();
        if (typed) return [name, option.parse(storable(typed))];
        if (option.optional) return [name, undefined];
        throw new InputError(`The ${name} is missing. Usage: ${usage(command)}`);
      });
      return command.run(Object.fromEntries(parsed), context);
    });
  }

  async suggestions({ command }: Invocation, optionName: string, typed: string): Promise<string[]> {
    const input = command.options[optionName]?.input;
    if (typeof input !== "object" || !("suggest" in input)) return [];
    const all = await input.suggest(this.#services.store.db);
    return all.filter((value) => value.toLowerCase().includes(typed.trim().toLowerCase()));
  }

  /** Discord must know how a click will be answered before it is handled. */
  kindOf(buttonId: string): ButtonHandler["kind"] {
    return this.#handlerFor(buttonId).handler?.kind ?? "replies";
  }

  click(buttonId: string, moderator: ChatModerator): Promise<Card | Dialog | undefined> {
    return this.#answer(moderator, async (context) => {
      const { handler, argument } = this.#handlerFor(buttonId);
      if (!handler) throw new InputError(UNKNOWN_BUTTON);
      if (handler.kind === "asks") return { id: buttonId, ...(await handler.open(argument, context)) };
      return handler.click(argument, context);
    });
  }

  submit(dialogId: string, values: Record<string, string>, moderator: ChatModerator): Promise<Card> {
    return this.#answer(moderator, (context) => {
      const { handler, argument } = this.#handlerFor(dialogId);
      if (handler?.kind !== "asks") throw new InputError(UNKNOWN_BUTTON);
      const cleaned = Object.entries(values).map(([name, typed]) => [name, storable(typed)]);
      return handler.submit(argument, Object.fromEntries(cleaned), context);
    });
  }

  #handlerFor(id: string): { handler: ButtonHandler | undefined; argument: string } {
    const [name, ...argument] = id.split(":");
    return { handler: this.#buttons.find((button) => button.name === name), argument: argument.join(":") };
  }

  async #answer<T>(moderator: ChatModerator, run: (context: Context) => Promise<T>): Promise<T | Card> {
    try {
      return await run({ ...this.#services, moderator });
    } catch (err) {
      if (err instanceof InputError) return says(err.message);
      if (err instanceof RedditError) return says(`${err.message}. Nothing was changed.`);
      this.#services.log.error({ err }, "An interaction failed");
      return says("That failed inside Modroom, and its log has the cause. Please try again.");
    }
  }
}
