import type { Store } from "../db/store.ts";
import type { Db } from "../db/tables.ts";
import type { Log } from "../log.ts";
import type { Reddit } from "../reddit/reddit.ts";
import type { Card, Dialog } from "./card.ts";
import type { ChatModerator, ChatPlatform } from "./platform.ts";

/** What a command or a button can ask for. */
export interface Context {
  store: Store;
  reddit: Reddit;
  log: Log;
  chats: readonly ChatPlatform[];
  commands: readonly Command[];
  moderator: ChatModerator;
}

export interface Option<T = unknown> {
  description: string;
  parse(typed: string): T;
  optional?: true;
  /** May hold spaces, so as text it takes the rest of the line. */
  long?: true;
  /** How Discord asks for it, where a free text field is not best. */
  input?: "switch" | { choices: readonly string[] } | { suggest(db: Db): Promise<readonly string[]> };
}

export interface Command<Values = Record<string, unknown>> {
  /** One word, or a group and a word: `score`, `config set`. */
  name: string;
  description: string;
  /** In the order they are typed: required ones first. */
  options: { [Name in keyof Values]: Option<Values[Name]> };
  run(values: Values, context: Context): Promise<Card>;
}

/** Answers the buttons whose id is its name, a colon and an argument. */
export type ButtonHandler = { name: string } & (
  | {
      /** `acts` shows on the card and replies only to refuse. `replies` always answers in private. */
      kind: "acts" | "replies";
      click(argument: string, context: Context): Promise<Card | undefined>;
    }
  | {
      kind: "asks";
      /** Must not call Reddit: a dialog has to open within three seconds. */
      open(argument: string, context: Context): Promise<Omit<Dialog, "id">>;
      submit(argument: string, values: Record<string, string>, context: Context): Promise<Card>;
    }
);

export function defineCommand<Values>(command: Command<Values>): Command<Values> {
  return command;
}

export function optional<T>(option: Option<T>): Option<T | undefined> {
  return { ...option, optional: true };
}

export function usage({ name, options }: Command): string {
  const parts = Object.entries(options).map(([key, option]) => (option.optional ? `[${key}:…]` : key));
  return [`/${name}`, ...parts].join(" ");
}
