import { sameName } from "../input/names.ts";
import type { Item, ModLogEntry, Page, Reddit } from "./reddit.ts";

/** An account that Modroom acted as, before the team changed its route or its bot. */
export interface FormerBot {
  name: string;
  retiredAt: Date;
}

type Rename = <Name extends string | null | undefined>(name: Name, at: Date) => Name | string;

/**
 * Gives what former accounts did as moderators under the present bot's name, so that all else need know only one.
 * An account may go on as a person's, so this holds only for what is older than its retirement. Authors stay as they are.
 */
export function withFormerBots(reddit: Reddit, load: (botName: string) => Promise<FormerBot[]>): Reddit {
  let former: FormerBot[] | undefined;
  async function botName(): Promise<string> {
    const name = await reddit.botName();
    former ??= await load(name);
    return name;
  }

  const renaming =
    <Asked extends unknown[], Answer>(
      read: (...asked: Asked) => Promise<Answer>,
      change: (answer: Answer, rename: Rename) => Answer,
    ) =>
    async (...asked: Asked): Promise<Answer> => {
      const present = await botName();
      const answer = await read(...asked);
      if (!former?.length) return answer;
      return change(answer, (name, at) =>
        former?.some((bot) => sameName(bot.name, name ?? null) && at <= bot.retiredAt) ? present : name,
      );
    };

  const { activity } = reddit;
  return {
    ...reddit,
    botName,
    newPosts: renaming(reddit.newPosts, inItemPage),
    newComments: renaming(reddit.newComments, inItemPage),
    modQueue: renaming(reddit.modQueue, inItemPage),
    edited: renaming(reddit.edited, inItemPage),
    history: renaming(reddit.history, inItemPage),
    modLog: renaming(reddit.modLog, inLog),
    current: renaming(reddit.current, (items, rename) =>
      inItems(items, rename).map((item) => ({
        ...item,
        reportedBy: item.reportedBy.map((name) => rename(name, item.createdAt)),
      })),
    ),
    notes: renaming(reddit.notes, (notes, rename) =>
      notes.map((note) => ({ ...note, author: rename(note.author, note.createdAt) })),
    ),
    modmail: {
      ...reddit.modmail,
      read: renaming(reddit.modmail.read, ({ messages, archiving, ...rest }, rename) => ({
        ...rest,
        messages: messages.map((message) => ({ ...message, author: rename(message.author, message.sentAt) })),
        archiving: archiving && { ...archiving, by: rename(archiving.by, archiving.at) },
      })),
    },
    activity: activity && {
      ...activity,
      thread: renaming(activity.thread, inItemPage),
      read: renaming(activity.read, ({ arrived, changed, log, ...rest }, rename) => ({
        ...rest,
        arrived: inItems(arrived, rename),
        changed: inItems(changed, rename),
        log: log && inLog(log, rename),
      })),
    },
  };
}

/** Reddit does not say when an item was removed or reported, so its own age has to do. */
function inItems<Each extends Item>(items: Each[], rename: Rename): Each[] {
  return items.map((item) => {
    const { removedBy, approvedBy, approvedAt, createdAt, traits } = item;
    const reports = traits.reports.map((report) => ({ ...report, moderator: rename(report.moderator, createdAt) }));
    return {
      ...item,
      removedBy: rename(removedBy, createdAt),
      approvedBy: rename(approvedBy, approvedAt ?? createdAt),
      traits: { ...traits, reports },
    };
  });
}

function inItemPage(page: Page<Item>, rename: Rename): Page<Item> {
  return { ...page, entries: inItems(page.entries, rename) };
}

function inLog(page: Page<ModLogEntry>, rename: Rename): Page<ModLogEntry> {
  return {
    ...page,
    entries: page.entries.map((entry) => ({ ...entry, moderator: rename(entry.moderator, entry.createdAt) })),
  };
}
