import type { Line } from "../../src/chat/card.ts";
import { type ChatPlatform, PLATFORM_LABELS } from "../../src/chat/platform.ts";
import { enabledMailboxes, MAIL_CARD, MAIL_ENABLED_KEY } from "../../src/features/modmail/settings.ts";
import { parseRoutes, routeFor, routesKey } from "../../src/pipeline/cards/routes.ts";
import { channelSettings } from "../../src/pipeline/cards/settings.ts";
import type { Context } from "../../src/pipeline/feature.ts";
import type { Db } from "../../src/store/db/db.ts";
import { inForce } from "../../src/store/settings/section.ts";
import { loadStoredSettings } from "../../src/store/settings/stored-settings.ts";
import { shorten } from "../../src/text/shorten.ts";

const MOST_CHANNELS = 4;
const LONGEST_LIST = 300;

/** After a change that turns modmail on, or may move it: who gets to read users' private mail. */
export async function mailReaderLines({ store: { db }, chats }: Context, changedKeys: string[]): Promise<Line[]> {
  const concerned = chats.filter(({ name }) =>
    [MAIL_ENABLED_KEY, routesKey(name)].some((key) => changedKeys.includes(key)),
  );
  const subreddits = concerned.length > 0 ? await subredditsWithMail(db) : [];
  if (subreddits.length === 0) return [];
  const stored = await loadStoredSettings(db);
  const lines: Line[] = [
    ["🔒 Modmail is private, and everyone who can read its channel can read it, moderator or not."],
  ];
  for (const chat of concerned) {
    const routes = subreddits.map((key) => channelSettings().valuesIn(inForce(stored, key))[chat.name]);
    const ids = new Set(routes.map((list) => routeFor(parseRoutes(list, chat.name), [MAIL_CARD])?.channel));
    for (const id of [...ids].slice(0, MOST_CHANNELS)) lines.push([await readersOf(chat, id ?? chat.channelId)]);
    if (ids.size > MOST_CHANNELS) lines.push([`${routesKey(chat.name)} names further channels.`]);
  }
  return [
    ...lines,
    ["To narrow that, give it a channel of its own with a route such as ", { code: "modmail #channel" }, "."],
  ];
}

/** An open card may be waiting for its channel, and follows a new route even with modmail off. */
async function subredditsWithMail(db: Db): Promise<string[]> {
  const open = await db.selectFrom("mailCards").select("subredditKey as key").where("closedAt", "is", null).execute();
  return [...new Set([...(await enabledMailboxes(db)), ...open].map(({ key }) => key))];
}

async function readersOf(chat: ChatPlatform, channelId: string): Promise<string> {
  const name = chat.mentionables?.().find(({ id }) => id === channelId)?.name;
  const channel = name ? `#${name}` : channelId === chat.channelId ? "Modroom's main channel" : `#${channelId}`;
  const readers = await chat.readersOf?.(channelId).catch(() => undefined);
  const who = readers
    ? shorten(readers.join(", "), LONGEST_LIST)
    : chat.name === "slack"
      ? "its members, and the whole workspace if it is public"
      : "all who may view it";
  return `In ${PLATFORM_LABELS[chat.name]} it goes to ${channel}, which is read by ${who}.`;
}
