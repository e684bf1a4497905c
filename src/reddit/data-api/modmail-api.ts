import { z } from "zod";
import { readBody, readEntries } from "../answers.ts";
import { text } from "../fields.ts";
import {
  type Conversation,
  type ConversationSummary,
  FOLDER_STATES,
  type MailFolder,
  type Modmail,
} from "../modmail.ts";
import type { Connection } from "./connection.ts";
import { segment } from "./parameters.ts";

const PATH = "api/mod/conversations";
const PAGE_SIZE = 100;
/** By a conversation's `state`. The others are new and in progress. */
const FOLDERS: Record<number, MailFolder> = { 2: "archived", 3: "appeals", 4: "join-requests", 5: "filtered" };
const ARCHIVED_ACTION = 2;

/** Reddit ends these in `+00:00` or `+0000`. */
const date = z.string().pipe(z.coerce.date());

const summaryShape: z.ZodType<ConversationSummary> = z
  .object({
    id: z.string().regex(/^\w+$/),
    owner: z.object({ displayName: text }),
    subject: text,
    isInternal: z.boolean(),
    state: z.number().catch(0),
    lastUpdated: date,
    lastUserUpdate: date.nullish(),
  })
  .transform(({ id, owner, subject, isInternal, state, lastUpdated, lastUserUpdate }) => ({
    id,
    subreddit: owner.displayName,
    subject,
    internal: isInternal,
    folder: isInternal ? "internal" : (FOLDERS[state] ?? "open"),
    updatedAt: lastUpdated,
    repliedAt: isInternal ? lastUpdated : (lastUserUpdate ?? null),
  }));

const messageShape = z
  .object({
    id: z.string(),
    author: z.object({ name: text, isMod: z.boolean().catch(false) }),
    bodyMarkdown: text,
    date,
    isInternal: z.boolean(),
  })
  .transform(({ id, author, bodyMarkdown, date, isInternal }) => ({
    id,
    author: author.name,
    text: bodyMarkdown,
    sentAt: date,
    private: isInternal,
    byModerator: author.isMod,
  }));

const archivingShape = z
  .object({ actionTypeId: z.literal(ARCHIVED_ACTION), author: z.object({ name: text }), date })
  .transform(({ author, date }) => ({ by: author.name, at: date }));

/** Empty where the other party is a subreddit, or a deleted account. */
const userShape = z.object({
  banStatus: z
    .object({ isBanned: z.literal(true), isPermanent: z.boolean(), endDate: date.nullable().catch(null) })
    .transform(({ isPermanent, endDate }) => ({ permanent: isPermanent, until: endDate }))
    .nullable()
    .catch(null),
  muteStatus: z.object({ isMuted: z.boolean() }).catch({ isMuted: false }),
});

// One unreadable message fails the whole conversation: it could be the reply that saves a post.
const conversationShape: z.ZodType<Conversation> = z
  .object({
    conversation: summaryShape,
    messages: z.record(z.string(), messageShape),
    modActions: z.record(z.string(), archivingShape.nullable().catch(null)).catch({}),
    user: userShape.nullable().catch(null),
  })
  .and(z.object({ conversation: z.object({ objIds: z.array(z.object({ id: z.string() })) }) }))
  .transform(({ conversation: { objIds, ...summary }, messages, modActions, user }) => {
    const archivings = Object.values(modActions).filter((action) => action !== null);
    const place = ({ id }: { id: string }): number => objIds.findIndex((entry) => entry.id === id);
    return {
      ...summary,
      messages: Object.values(messages).sort((a, b) => +a.sentAt - +b.sentAt || place(a) - place(b)),
      archiving: archivings.sort((a, b) => +a.at - +b.at).at(-1) ?? null,
      ban: user?.banStatus ?? null,
      muted: user?.muteStatus.isMuted ?? false,
    };
  });

const listShape = z.object({ conversations: z.record(z.string(), z.unknown()), conversationIds: z.array(z.string()) });

export function modmailApi(connection: Connection): Modmail {
  return {
    async list(subreddits, folder, { from, priority }) {
      const query = {
        entity: subreddits.join(","),
        state: FOLDER_STATES[folder],
        sort: "recent",
        limit: PAGE_SIZE,
        after: from,
      };
      const { conversations, conversationIds } = readBody(listShape, await connection.get(PATH, query, priority));
      const page = readEntries(
        summaryShape,
        conversationIds.map((id) => conversations[id] ?? { id }),
      );
      const last = conversationIds[PAGE_SIZE - 1];
      return last && last !== from ? { ...page, next: last } : page;
    },
    read: async (id, priority) =>
      readBody(conversationShape, await connection.get(`${PATH}/${segment(id)}`, {}, priority)),
    async start({ subreddit, to, subject, text: body }, priority) {
      const internal = to.toLowerCase() === `r/${subreddit.toLowerCase()}`;
      // Reddit refuses a hidden author between two subreddits.
      const form = {
        srName: subreddit,
        to: internal ? undefined : to,
        subject,
        body,
        isAuthorHidden: !to.startsWith("r/"),
      };
      return readBody(z.object({ conversation: summaryShape }), await connection.post(PATH, form, priority))
        .conversation;
    },
    async reply({ conversationId, text, private: isInternal }, priority) {
      const form = { body: text, isInternal, isAuthorHidden: !isInternal };
      await connection.post(`${PATH}/${segment(conversationId)}`, form, priority);
    },
    async archive(id, priority) {
      await connection.post(`${PATH}/${segment(id)}/archive`, {}, priority);
    },
    async unarchive(id, priority) {
      await connection.post(`${PATH}/${segment(id)}/unarchive`, {}, priority);
    },
  };
}
