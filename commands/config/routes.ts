import type { Card } from "../../src/chat/card.ts";
import type { ChatPlatform, Mentionable } from "../../src/chat/platform.ts";
import { withIds } from "../../src/pipeline/cards/route-names.ts";
import { pingObstacles, routesKey } from "../../src/pipeline/cards/routes.ts";
import type { Context } from "../../src/pipeline/feature.ts";
import type { SettingChange } from "../../src/store/settings/change-plan.ts";
import { mailReaderLines } from "./mail-readers.ts";

/** What a value of this key may name. Nothing, unless the key holds a chat's routes. */
export function mentionablesFor(chats: readonly ChatPlatform[], key: string): Mentionable[] {
  return chats.find(({ name }) => routesKey(name) === key)?.mentionables?.() ?? [];
}

export function resolveNames(chats: readonly ChatPlatform[], key: string, typed: string): string {
  return withIds(typed, mentionablesFor(chats, key));
}

/** Adds a line for each new route whose ping would reach nobody, and says who reads modmail. It calls the chat, so no lock may be held. */
export async function withPingWarnings(
  context: Context,
  card: Card,
  changes: readonly Omit<SettingChange, "scope">[],
): Promise<Card> {
  const { chats, log } = context;
  const warnings: string[] = [];
  for (const chat of chats) {
    const lists = changes.filter(({ key }) => key === routesKey(chat.name)).map(({ value }) => value);
    try {
      warnings.push(...(await pingObstacles(chat, lists)));
    } catch (error) {
      log.warn({ platform: chat.name, reason: (error as Error).message }, "Could not check a route's pings");
      warnings.push("The pings could not be checked just now. modroom doctor checks them too");
    }
  }
  const readers = await mailReaderLines(
    context,
    changes.flatMap(({ key, value }) => (value === false ? [] : key)),
  );
  return { ...card, body: [...card.body, ...readers, ...warnings.map((warning) => [`⚠️ ${warning}.`])] };
}
