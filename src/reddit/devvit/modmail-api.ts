import type { LRUCache } from "lru-cache";
import { z } from "zod";
import { readBody, readEntries } from "../answers.ts";
import { flag, lenientArray, orNull, text } from "../fields.ts";
import {
  type Conversation,
  type ConversationSummary,
  FOLDER_STATES,
  type MailFolder,
  type Modmail,
} from "../modmail.ts";
import type { Page, Priority } from "../reddit.ts";
import { isRefusal, RedditError } from "../reddit-error.ts";
import { readCombined } from "./combined-listing.ts";
import type { Installations, Write } from "./installations.ts";
import { date } from "./shapes.ts";

/** Every subreddit's folders are read on their own, and mostly hold nothing new. */
const PAGE_SIZE = { first: 20, later: 100 };
const FOLDERS: Record<string, MailFolder> = {
  Archived: "archived",
  Appeals: "appeals",
  JoinRequests: "join-requests",
  Filtered: "filtered",
};

const summaryFields = z.object({
  id: z.string().regex(/^\w+$/),
  subject: text,
  isInternal: flag,
  state: z.string().catch(""),
  lastUpdated: date,
  lastUserUpdate: orNull(date),
});

function summaryOf(subreddit: string, data: z.output<typeof summaryFields>): ConversationSummary {
  const { id, subject, isInternal: internal, lastUpdated: updatedAt } = data;
  const folder = internal ? "internal" : (FOLDERS[data.state] ?? "open");
  return { id, subreddit, subject, internal, folder, updatedAt, repliedAt: internal ? updatedAt : data.lastUserUpdate };
}

const messageShape = z
  .object({ id: z.string(), author: z.object({ name: text, isMod: flag }), bodyMarkdown: text, date, isInternal: flag })
  .transform(({ id, author, bodyMarkdown, date, isInternal }) => ({
    id,
    author: author.name,
    text: bodyMarkdown,
    sentAt: date,
    private: isInternal,
    byModerator: author.isMod,
  }));

// One unreadable message fails the whole conversation: it could be the reply that saves a post.
const conversationFields = summaryFields.extend({
  messages: z.array(messageShape),
  objIds: z.array(z.object({ id: z.string() })).catch([]),
  modActions: lenientArray(z.object({ actionType: z.literal("Archived"), author: z.object({ name: text }), date })),
  banStatus: orNull(z.object({ isBanned: z.literal(true), isPermanent: flag, endDate: orNull(date) })),
  muteStatus: orNull(z.object({ isMuted: flag })),
});

function conversationOf(subreddit: string, data: z.output<typeof conversationFields>): Conversation {
  const { messages, objIds, modActions, banStatus, muteStatus } = data;
  const place = ({ id }: { id: string }): number => objIds.findIndex((entry) => entry.id === id);
  const archiving = modActions.toSorted((a, b) => +a.date - +b.date).at(-1);
  return {
    ...summaryOf(subreddit, data),
    messages: messages.toSorted((a, b) => +a.sentAt - +b.sentAt || place(a) - place(b)),
    archiving: archiving ? { by: archiving.author.name, at: archiving.date } : null,
    ban: banStatus && { permanent: banStatus.isPermanent, until: banStatus.endDate },
    muted: muteStatus?.isMuted ?? false,
  };
}

/** `owners` holds the subreddits of conversations that have been seen. */
export function modmailApi(installations: Installations, write: Write, owners: LRUCache<string, string>): Modmail {
  async function page(
    subreddit: string,
    folder: MailFolder,
    after: string | undefined,
    priority: Priority,
  ): Promise<Page<ConversationSummary>> {
    const size = after ? PAGE_SIZE.later : PAGE_SIZE.first;
    const value = await installations.read(
      subreddit,
      "conversations",
      { state: FOLDER_STATES[folder], after, size },
      priority,
    );
    const listed = readBody(z.array(z.looseObject({ id: z.string() })), value);
    for (const { id } of listed) owners.set(id, subreddit);
    const last = listed[size - 1]?.id;
    const shape = summaryFields.transform((data) => summaryOf(subreddit, data));
    return { ...readEntries(shape, listed), ...(last && last !== after && { next: last }) };
  }

  /** Its id does not say whose it is, so an unseen one is asked of each installation in turn. */
  async function read(conversationId: string, priority: Priority): Promise<Conversation> {
    const owner = owners.get(conversationId);
    let failure = new RedditError("not-found", "Reddit does not show that conversation");
    for (const subreddit of owner ? [owner] : await installations.known()) {
      try {
        const value = await installations.read(subreddit, "conversation", { conversationId }, priority);
        owners.set(conversationId, subreddit);
        return conversationOf(subreddit, readBody(conversationFields, value));
      } catch (error) {
        if (!(error instanceof RedditError)) throw error;
        // One installation's outage must not pass for the conversation being closed to the bot.
        if (isRefusal(failure)) failure = error;
      }
    }
    throw failure;
  }

  const ownerOf = async (id: string, priority: Priority): Promise<string> =>
    owners.get(id) ?? (await read(id, priority)).subreddit;
  const setArchived =
    (archived: boolean) =>
    async (conversationId: string, priority: Priority): Promise<void> => {
      await write(await ownerOf(conversationId, priority), "setArchived", { conversationId, archived }, priority);
    };

  return {
    list: (subreddits, folder, { from, priority }) =>
      readCombined(
        subreddits,
        from,
        (subreddit, after) => page(subreddit, folder, after, priority),
        ({ updatedAt }) => updatedAt,
      ),
    read,
    async start({ subreddit, to, subject, text: body }, priority) {
      const internal = to.toLowerCase() === `r/${subreddit.toLowerCase()}`;
      // Reddit refuses a hidden author between two subreddits.
      const message = { to: internal ? null : to, subject, body, isAuthorHidden: !to.startsWith("r/") };
      const started = readBody(z.looseObject({}), await write(subreddit, "startConversation", message, priority));
      const summary = summaryOf(subreddit, readBody(summaryFields, { ...started, subject }));
      owners.set(summary.id, subreddit);
      return summary;
    },
    async reply({ conversationId, text: body, private: isInternal }, priority) {
      const message = { conversationId, body, isInternal, isAuthorHidden: !isInternal };
      await write(await ownerOf(conversationId, priority), "replyToConversation", message, priority);
    },
    archive: setArchived(true),
    unarchive: setArchived(false),
  };
}
