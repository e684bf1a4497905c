import { MINUTE } from "../../input/durations.ts";
import { conversationLock } from "../../pipeline/actions/action-delivery.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { settleAction } from "../../pipeline/cases/settle-action.ts";
import type { Services } from "../../pipeline/feature.ts";
import { raiseNotice, resolveNotice } from "../../pipeline/notices.ts";
import { conversationUrl } from "../../reddit/modmail.ts";
import type { Priority } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { updateRows } from "../../store/db/db.ts";
import type { Queue } from "../../store/jobs/queues.ts";
import { forgottenPeriods } from "../../store/restores.ts";
import { exclusively, type Store } from "../../store/store.ts";
import { discardDraft } from "./drafts.ts";
import { followThread } from "./following.ts";
import { loadMail, type Mail } from "./mail.ts";
import { requestSignature } from "./signature.ts";
import { isReply, type Thread, threadFrom } from "./thread.ts";

interface ReadingJob {
  conversationId: string;
  /** The list has shown a message of this time. */
  upTo?: number;
  tries?: number;
  /** Its turn comes again, so it is not repeated if it fails. */
  once?: true;
}

export const readingQueue: Queue<ReadingJob> = { name: "modmail-reading", workers: 2 };

/** How often a conversation is read again because it lags behind the list. */
const MOST_LAGGING = 3;
/** Some two minutes of them. */
const TRIES_BEFORE_NOTICE = 7;

export async function runReading(services: Services, job: ReadingJob): Promise<void> {
  const { store, pace, log } = services;
  const { conversationId: id, upTo = 0, tries = 0, once } = job;
  const retry = (afterMs = 0): Promise<void> => {
    const delayMs = afterMs || Math.min(MINUTE, pace.pollMs * (1 + tries));
    return store.jobs.enqueue(store.db, readingQueue, { ...job, tries: tries + 1 }, { delayMs });
  };
  try {
    const thread = await exclusively(store, conversationLock(id), (store) =>
      readThread({ ...services, store }, id, "intake"),
    );
    if (tries >= TRIES_BEFORE_NOTICE) await resolveNotice(store, topicOf(id));
    if (thread && thread.updatedAt < upTo && tries < MOST_LAGGING) await retry();
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    if (error.failure === "unavailable" && tries >= TRIES_BEFORE_NOTICE) await warnOfUnread(store, id, error);
    if (error.transient) return once ? undefined : retry(error.retryAfterMs);
    await resolveNotice(store, topicOf(id));
    log.warn({ conversation: id, reason: error.message }, "Cannot read a modmail conversation");
    await changeCases(store, async (store) => {
      const mail = await loadMail(store.db, id);
      if (mail?.thread && error.failure === "not-found")
        await followThread(store, mail, { ...mail.thread, gone: true });
      // If it is still listed, the next round has it read again.
      await updateRows(store.db, "mailConversations", { id }, { listedIn: null });
    });
  }
}

function topicOf(id: string): string {
  return `modmail-unread:${id}`;
}

/** The team has stopped looking at modmail on Reddit, so a message without a card would wait unseen. */
async function warnOfUnread(store: Store, id: string, { message }: RedditError): Promise<void> {
  const mail = await loadMail(store.db, id);
  if (!mail) return;
  await raiseNotice(store, {
    topic: topicOf(id),
    title: `Modroom cannot read a modmail conversation of r/${mail.subreddit}`,
    text: `${message}. Modroom keeps trying. Until then, see ${conversationUrl(id)}`,
  });
}

/** Reads a conversation and brings its card in line. Only under its `conversationLock`, so no write of ours overlaps. */
export async function readThread(
  { store, reddit }: Services,
  id: string,
  priority: Priority,
): Promise<Thread | undefined> {
  const botName = await reddit.botName();
  const conversation = await reddit.modmail.read(id, priority);
  return changeCases(store, async (store) => {
    const mail = await loadMail(store.db, id);
    if (!mail) return undefined;
    const thread = threadFrom(conversation, mail.thread, mail.actions, botName, await forgottenPeriods(store.db));
    const corrected = await correctFailures(store, mail, thread);
    await followThread(store, (corrected && (await loadMail(store.db, id))) || mail, thread);
    return thread;
  });
}

/** A reply that the outbox gave up on may have gone through all the same. Returns whether one has. */
async function correctFailures(store: Store, mail: Mail, { messages }: Thread): Promise<boolean> {
  const failed = mail.actions.filter(isReply).filter(({ status }) => status === "failed");
  const landed = failed.filter(({ id }) => messages.some(({ actionId }) => actionId === id));
  for (const reply of landed) {
    await settleAction(store, reply.id, { status: "done" });
    await discardDraft(store.db, mail.id, reply.id);
    const isSigned = mail.actions.some(({ needsId, status }) => needsId === reply.id && status === "pending");
    if (!isSigned) await requestSignature(store, reply);
  }
  return landed.length > 0;
}
