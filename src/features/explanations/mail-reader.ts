import { sql } from "kysely";
import { DAY } from "../../input/durations.ts";
import type { Services } from "../../pipeline/feature.ts";
import type { MailRound, MailWish } from "../../pipeline/mail-reader.ts";
import { type ConversationSummary, MAIL_FOLDERS, type MailFolder } from "../../reddit/modmail.ts";
import { isScarce } from "../../reddit/reserves.ts";
import { type Db, inTransaction } from "../../store/store.ts";
import { explanationQueue } from "./driver.ts";
import { conversationEndsAt } from "./schedule.ts";

/** Modmail is wanted while any post awaits a reply. */
export async function awaitedMail({ store: { db }, reddit }: Services): Promise<MailWish[]> {
  const waiting = await db
    .selectFrom("explanations")
    .innerJoin("items", "items.id", "explanations.postId")
    .select(({ fn }) => [
      "subredditKey",
      fn.min("startedAt").as("since"),
      sql<boolean>`bool_or((state->'conversation'->'internal')::boolean)`.as("internal"),
    ])
    .where("listenUntil", ">", new Date())
    .groupBy("subredditKey")
    .execute();
  return waiting.map(({ subredditKey, since, internal }) => {
    const skipped: MailFolder[] = [
      // A reply seldom lands there, and is read at its deadline in any case.
      ...(isScarce(reddit.budget()) ? (["appeals", "join-requests"] as const) : []),
      ...(internal ? [] : (["internal"] as const)),
    ];
    const folders = MAIL_FOLDERS.filter((folder) => !skipped.includes(folder));
    // After a long quiet there is no need to page through all the team's mail.
    return { subredditKey, folders, since: new Date(Math.min(+since, Date.now() - DAY)) };
  });
}

/** The list shows only a conversation's latest message, so one that has news is read whole, by a job of its own. */
export function noticeReplies({ store }: Services, { conversations }: MailRound): Promise<void> {
  const replies = [...conversations.values()].flatMap(({ id, repliedAt }) => (repliedAt ? { id, at: repliedAt } : []));
  return inTransaction(store, async ({ db, jobs }) => {
    const { rows } = await sql<{ postId: string }>`
      update explanations set reply_noticed_at = reply.at
      from jsonb_to_recordset(${JSON.stringify(replies)}) as reply(id text, at timestamptz)
      where conversation_id = reply.id and reply_noticed_at is distinct from reply.at
      returning post_id`.execute(db);
    for (const { postId } of rows) await jobs.enqueue(db, explanationQueue, { postId, replyNoticed: true });
  });
}

/** Leaves out the conversations whose latest reply is an explanation's to answer. */
export async function withoutExplanations(db: Db, listed: ConversationSummary[]): Promise<ConversationSummary[]> {
  if (listed.length === 0) return [];
  // While Reddit's answer to the request is lost, only the subject ties a conversation to its post.
  const postOf = ({ subject }: ConversationSummary): string => /\[(t3_\w+)\]$/.exec(subject)?.[1] ?? "";
  const flows = await db
    .selectFrom("explanations")
    .select(["postId", "conversationId", "state"])
    .where(sql<boolean>`conversation_id = any(${listed.map(({ id }) => id)}) or post_id = any(${listed.map(postOf)})`)
    .execute();
  return listed.filter((conversation) => {
    const flow = flows.find(({ postId, conversationId, state }) =>
      state.phase === "asking" ? postId === postOf(conversation) : conversationId === conversation.id,
    );
    return !flow || +(conversation.repliedAt ?? 0) > conversationEndsAt(flow.state);
  });
}
