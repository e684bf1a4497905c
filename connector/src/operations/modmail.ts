import { context, type GetConversationResponse, reddit } from "@devvit/web/server";
import { z } from "zod";
import { paging, Refused, read, write } from "../operation.ts";
import { isHere } from "../things.ts";

const conversationId = z.string().regex(/^\w{1,30}$/);
const body = z.string().max(40_000);
const state = z.enum(["all", "archived", "filtered", "appeals", "join_requests", "mod"]);

async function conversationHere(conversationId: string): Promise<GetConversationResponse> {
  const found = await reddit.modMail.getConversation({ conversationId, markRead: false });
  // The SDK's types name it `subreddit`, and its code passes on Reddit's `owner`.
  const { subreddit, owner } = { owner: found.conversation?.subreddit, ...found.conversation };
  if (isHere((subreddit ?? owner)?.displayName)) return found;
  throw new Refused("elsewhere", `That conversation is not in r/${context.subredditName}`);
}

export const MODMAIL = {
  conversations: read({ state, ...paging }, async ({ state, after, size }) => {
    const query = { subreddits: [context.subredditName], state, sort: "recent" as const, after, limit: size };
    const { conversations, conversationIds } = await reddit.modMail.getConversations(query);
    return conversationIds.map((id) => ({ id, ...conversations[id], authors: undefined, messages: undefined }));
  }),
  conversation: read({ conversationId }, async ({ conversationId }) => {
    const { conversation, user } = await conversationHere(conversationId);
    // Ids of digits alone would lose their order as keys.
    const [messages, modActions] = [conversation?.messages, conversation?.modActions].map((all) =>
      Object.values(all ?? {}),
    );
    return { ...conversation, messages, modActions, banStatus: user?.banStatus, muteStatus: user?.muteStatus };
  }),

  startConversation: write(
    { to: z.string().max(60).nullable(), subject: z.string().max(300), body, isAuthorHidden: z.boolean() },
    async (message) => {
      const { conversation } = await reddit.modMail.createConversation({
        ...message,
        subredditName: context.subredditName,
      });
      const { id, isInternal, state, lastUpdated } = conversation;
      return { id, isInternal, state, lastUpdated };
    },
  ),
  replyToConversation: write(
    { conversationId, body, isInternal: z.boolean(), isAuthorHidden: z.boolean() },
    async (message) => {
      await conversationHere(message.conversationId);
      await reddit.modMail.reply(message);
    },
  ),
  setArchived: write({ conversationId, archived: z.boolean() }, async ({ conversationId, archived }) => {
    await conversationHere(conversationId);
    try {
      await reddit.modMail[archived ? "archiveConversation" : "unarchiveConversation"](conversationId);
    } catch (error) {
      // Reddit answers an archiving with no body, on which the SDK may throw although it has worked.
      const { conversation } = await conversationHere(conversationId);
      if ((conversation?.state === "Archived") !== archived) throw error;
    }
  }),
};
