import { sql } from "kysely";
import { DAY } from "../../input/durations.ts";
import type { Services } from "../../pipeline/feature.ts";
import type { MailRound, MailWish } from "../../pipeline/mail-reader.ts";
import { raiseNotice, resolveNotice } from "../../pipeline/notices.ts";
import type { ConversationSummary, MailFolder } from "../../reddit/modmail.ts";
import { insertNew, updateRows } from "../../store/db/db.ts";
import { inTransaction, type Store } from "../../store/store.ts";
import { PERMISSION_NAMES } from "../../store/subreddits/roster.ts";
import { withoutExplanations } from "../explanations/index.ts";
import { readingQueue } from "./reading.ts";
import { enabledMailboxes, type Mailbox } from "./settings.ts";

/** Not the archive: it is sorted by message, so an old conversation that has just gone there would be far down. */
const FOLDERS: MailFolder[] = ["open", "appeals", "join-requests", "filtered"];
/** A conversation is remembered for at least this long, so nothing newer is taken for new a second time. */
const OLDEST_NEWS_MS = 30 * DAY;
const UNLISTED_READ_AFTER_POLLS = 15;
const REFUSED_TOPIC = "modmail-refused:";

export async function wantedMail({ store }: Services): Promise<MailWish[]> {
  const mailboxes = await enabledMailboxes(store.db);
  const { rows } = await sql<{ topic: string }>`
    select topic from notices where starts_with(topic, ${REFUSED_TOPIC}) and resolved_at is null`.execute(store.db);
  for (const { topic } of rows)
    if (!mailboxes.some(({ key }) => topic === REFUSED_TOPIC + key)) await resolveNotice(store, topic);
  return mailboxes.map(({ key, since }) => ({ subredditKey: key, folders: FOLDERS, since }));
}

/** Queues a reading of each conversation that has changed. The others cost no request. */
export async function noticeMail({ store, pace }: Services, round: MailRound): Promise<void> {
  const mailboxes = await enabledMailboxes(store.db);
  if (mailboxes.length === 0) return;
  const keys = mailboxes.map(({ key }) => key);
  const listed = [...round.conversations.values()].filter(({ subreddit }) => keys.includes(subreddit.toLowerCase()));
  await inTransaction(store, async (store) => {
    await noticeListed(store, mailboxes, listed);
    await noticeMissing(store, round, keys);
    const readable = keys.filter((key) => !round.refused.has(key));
    await readOneUnlisted(store, round, readable, UNLISTED_READ_AFTER_POLLS * pace.pollMs);
  });
  for (const { key, name } of mailboxes) {
    const topic = REFUSED_TOPIC + key;
    const text = `The bot needs the "${PERMISSION_NAMES.mail}" permission there. Mail that comes meanwhile gets its cards afterwards.`;
    if (round.refused.has(key))
      await raiseNotice(store, { topic, title: `Modroom cannot read the modmail of r/${name}`, text });
    else if (round.listings.some(({ subredditKeys }) => subredditKeys.includes(key))) await resolveNotice(store, topic);
  }
}

async function noticeListed({ db, jobs }: Store, mailboxes: Mailbox[], listed: ConversationSummary[]): Promise<void> {
  const rows = await db
    .selectFrom("mailConversations")
    .select(["id", "listedAt", "listedIn"])
    .select(sql<number | null>`case when thread->'gone' is null then thread->'updatedAt' end`.as("readUpTo"))
    .select(sql<string | null>`thread->>'folder'`.as("readIn"))
    .where("id", "=", sql<string>`any(${listed.map(({ id }) => id)})`)
    .execute();
  const known = new Map(rows.map((row) => [row.id, row]));
  const read = ({ id, updatedAt }: ConversationSummary): Promise<void> =>
    jobs.enqueue(db, readingQueue, { conversationId: id, upTo: +updatedAt });

  for (const conversation of listed) {
    const { id, updatedAt, folder } = conversation;
    const row = known.get(id);
    if (!row || (+row.listedAt >= +updatedAt && row.listedIn === folder)) continue;
    await updateRows(db, "mailConversations", { id }, { listedAt: updatedAt, listedIn: folder });
    if ((row.readUpTo ?? 0) < +updatedAt || row.readIn !== folder) await read(conversation);
  }

  const fresh = listed.filter(({ id, subreddit, internal, repliedAt }) => {
    const since = mailboxes.find(({ key }) => key === subreddit.toLowerCase())?.since ?? 0;
    return !known.has(id) && !internal && +(repliedAt ?? 0) >= Math.max(+since, Date.now() - OLDEST_NEWS_MS);
  });
  const oldestFirst = fresh.sort((a, b) => +(a.repliedAt ?? 0) - +(b.repliedAt ?? 0));
  for (const conversation of await withoutExplanations(db, oldestFirst)) {
    const { id, subreddit, updatedAt, repliedAt, folder } = conversation;
    const row = { id, subreddit, subredditKey: subreddit.toLowerCase(), listedAt: updatedAt, listedIn: folder };
    await insertNew(db, "mailConversations", [{ ...row, firstReplyAt: repliedAt ?? updatedAt }]);
    await read(conversation);
  }
}

/** Reddit lists no archivings. One shows only as a conversation that has left its folder. */
async function noticeMissing({ db, jobs }: Store, round: MailRound, keys: string[]): Promise<void> {
  for (const { folder, subredditKeys, backTo } of round.listings.filter(({ folder }) => FOLDERS.includes(folder))) {
    const { rows } = await sql<{ conversationId: string }>`
      update mail_conversations set listed_in = null, read_at = now()
      where listed_in = ${folder} and listed_at > ${backTo} and id <> all(${[...round.conversations.keys()]})
        and subreddit_key = any(${subredditKeys.filter((key) => keys.includes(key))})
      returning id as conversation_id`.execute(db);
    for (const job of rows) await jobs.enqueue(db, readingQueue, job);
  }
}

/** Open cards below the first page of a full folder take turns, at one request a round between them. */
async function readOneUnlisted({ db, jobs }: Store, round: MailRound, keys: string[], restMs: number): Promise<void> {
  const { rows } = await sql<{ conversationId: string }>`
    update mail_conversations set read_at = now() where id = (
      select id from mail_conversations
      where id in (select conversation_id from mail_cards where closed_at is null)
        and id <> all(${[...round.conversations.keys()]}) and subreddit_key = any(${keys})
        and thread->>'folder' <> 'archived' and read_at < ${new Date(Date.now() - restMs)}
      order by read_at limit 1)
    returning id as conversation_id`.execute(db);
  for (const job of rows) await jobs.enqueue(db, readingQueue, { ...job, once: true }, { priority: -1 });
}
