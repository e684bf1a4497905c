import { MINUTE } from "../../input/durations.ts";
import { type ConversationSummary, MAIL_FOLDERS, type MailFolder } from "../../reddit/modmail.ts";
import { noteUnreadable } from "../../store/items/unreadable-entries.ts";
import { hasPermission } from "../../store/subreddits/roster.ts";
import { type Subreddit, updateSubreddits, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import { callEach, finishAll } from "../despite-failures.ts";
import type { Recurring, Services } from "../feature.ts";
import type { MailRound, MailWish } from "../mail-reader.ts";
import { type Feed, readFeed } from "./read-feed.ts";
import { readInGroups } from "./side-readings.ts";

/** Covers a conversation that moves from one folder to another between our requests. */
const OVERLAP_MS = 2 * MINUTE;
const EVERY_POLLS = 4;

/** Every feature with a `mail` reader lists this among its `recurring` work. It runs once for all of them. */
export const modmailPoll: Recurring = {
  name: "modmail",
  everyPolls: EVERY_POLLS,
  // Still in time for a card within 30 seconds.
  everyPollsWhenScarce: 6,
  purpose: "read modmail",
  round: pollModmail,
};

type Mailbox = Subreddit & { folders: MailFolder[] };

/** One request for each folder that some feature wants, however many conversations are open. It opens none. */
async function pollModmail(services: Services): Promise<void> {
  const { store, features, pace } = services;
  const wishes: MailWish[] = [];
  for (const { mail } of features) wishes.push(...((await mail?.wants(services)) ?? []));
  if (wishes.length === 0) return;
  const mailboxes = (await watchedSubreddits(store.db)).flatMap((subreddit) => mailboxOf(subreddit, wishes) ?? []);
  const permitted = mailboxes.filter(({ botPermissions }) => hasPermission(botPermissions ?? ["all"], "mail"));
  // One closed mailbox has the whole listing refused, so those known to be closed are tried alone, one a round.
  const closed = mailboxes.filter((mailbox) => !permitted.includes(mailbox));
  const [tried] = closed.splice(Math.floor(Date.now() / (EVERY_POLLS * pace.pollMs)) % closed.length, 1);

  const startedAt = new Date();
  const round: MailRound = { conversations: new Map(), listings: [], refused: new Set(closed.map(({ key }) => key)) };
  const listed: Mailbox[] = [];
  const list = async (group: Mailbox[]): Promise<void> => {
    await listFolders(services, group, round);
    listed.push(...group.filter(({ key }) => !round.refused.has(key)));
  };
  try {
    await readInGroups(services, tried ? [permitted, [tried]] : [permitted], (mailbox) => mailbox, list);
  } finally {
    await callEach(features, ({ mail }) => mail?.notice(services, round));
    await updateSubreddits(store.db, listed, { modmailReadAt: startedAt });
  }
  const misjudged = mailboxes.filter((mailbox) => permitted.includes(mailbox) === round.refused.has(mailbox.key));
  await updateSubreddits(store.db, misjudged, { rosterReadAt: null });
}

function mailboxOf(subreddit: Subreddit, wishes: readonly MailWish[]): Mailbox | undefined {
  const own = wishes.filter(({ subredditKey }) => subredditKey === subreddit.key);
  if (own.length === 0 || subreddit.lostReason) return undefined;
  const since = Math.min(...own.map(({ since }) => +since));
  const modmailReadAt = new Date(Math.max(+subreddit.modmailReadAt, since));
  return { ...subreddit, modmailReadAt, folders: own.flatMap(({ folders }) => folders) };
}

/**
 * Through the connector, a subreddit's folders share one request if they are asked for side by side. On the Data API
 * they go in turn, so that a refusal is traced to its subreddit only once.
 */
async function listFolders(services: Services, mailboxes: readonly Mailbox[], round: MailRound): Promise<void> {
  const list = (folder: MailFolder): Promise<void> => listFolder(services, folder, mailboxes, round);
  // None may still be adding to the round when a failure hands it over.
  if (services.reddit.activity) return finishAll(MAIL_FOLDERS.map(list));
  for (const folder of MAIL_FOLDERS) await list(folder);
}

async function listFolder(
  { store, reddit, log }: Services,
  folder: MailFolder,
  mailboxes: readonly Mailbox[],
  round: MailRound,
): Promise<void> {
  const group = mailboxes.filter(({ key, folders }) => folders.includes(folder) && !round.refused.has(key));
  if (group.length === 0) return;
  let goesOn = false;
  const feed: Feed<ConversationSummary & { createdAt: Date }> = {
    mark: "modmailReadAt",
    async page(subreddits, request) {
      const page = await reddit.modmail.list(subreddits, folder, request);
      goesOn = page.next !== undefined;
      return { ...page, entries: page.entries.map((entry) => ({ ...entry, createdAt: entry.updatedAt })) };
    },
    isOldNews: async (tail, lastRead) => tail.every(({ updatedAt }) => +updatedAt < +lastRead - OVERLAP_MS),
  };
  for await (const { subreddits, outcome, unreadable, entries } of readFeed(feed, group)) {
    const subredditKeys = subreddits.map(({ key }) => key);
    const backTo = goesOn ? (entries.at(-1)?.updatedAt ?? new Date()) : new Date(0);
    if (outcome === "refused") for (const key of subredditKeys) round.refused.add(key);
    else round.listings.push({ folder, subredditKeys, backTo });
    for (const entry of entries) round.conversations.set(entry.id, entry);
    await noteUnreadable(store.db, log, unreadable);
  }
}
