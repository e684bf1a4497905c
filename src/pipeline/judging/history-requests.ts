import { sql } from "kysely";
import type { BudgetStatus, Priority, Reddit } from "../../reddit/reddit.ts";
import { spareFor } from "../../reddit/reserves.ts";
import { upsertRows } from "../../store/db/db.ts";
import { isYoung, type StoredAccount, storedAccounts } from "../../store/items/accounts.ts";
import { unfinishedJobs } from "../../store/jobs/backlog.ts";
import type { Db, Store } from "../../store/store.ts";
import { type HistoryRequest, type Subject, URGENCY } from "../check.ts";
import { historyQueue } from "./queues.ts";

export interface WaitingForHistory {
  subject: Subject;
  requests: HistoryRequest[];
}

/** What all checks together want of one item's author. */
export interface Wish extends HistoryRequest {
  itemId: string;
  askedAt: Date;
}

declare module "../../store/db/tables.ts" {
  interface Tables {
    /** Wishes that wait until their authors' accounts have been looked up. */
    unreadAuthors: Wish;
  }
}

/** About as many as the budget frees for histories while one of them is waited for. */
const MOST_WAITING = 100;
/** A job costs about as much as a fetch. So routine wishes share one, as do those that must wait behind many others. */
const SHARING_A_JOB = 25;

export function historyPriority(urgency: number): Priority {
  if (urgency >= URGENCY.young + URGENCY.link) return "suspect-history";
  if (urgency >= URGENCY.young) return "young-history";
  return urgency >= URGENCY.link ? "history" : "routine-history";
}

export function urgencyWith(account: StoredAccount | undefined, { urgency, askedAt }: Wish): number {
  return account && isYoung(account, askedAt) ? urgency + URGENCY.young : urgency;
}

/**
 * Queues the requests that the request budget can be hoped to meet, most urgent first, and returns the other items.
 * Under heavy traffic most are turned away, and queueing them would only put them in the way of the rest.
 */
export async function queueHistories(
  store: Store,
  asking: readonly WaitingForHistory[],
  reddit: Pick<Reddit, "budget" | "lacks">,
): Promise<Subject[]> {
  if (asking.length === 0) return [];
  const budget = reddit.budget();
  const { db } = store;
  const [accounts, backlog] = await Promise.all([
    storedAccounts(
      db,
      asking.map(({ subject }) => subject.item.author.toLowerCase()),
    ),
    historyBacklog(db),
  ]);
  // A lookup takes some seconds, so it is only for those whose history would have to wait anyway.
  const mustWait = ({ urgency }: Wish): boolean =>
    !reddit.lacks.includes("account batches") &&
    urgency < URGENCY.hit &&
    spareFor(historyPriority(urgency), budget) <= ahead(backlog, urgency);
  const [ready, unread]: [Wish[], Wish[]] = [[], []];
  for (const { subject, requests } of asking) {
    const [wish, account] = [wishOf(subject, requests), accounts.get(subject.item.author.toLowerCase())];
    if (!account && subject.item.authorId && mustWait(wish)) unread.push(wish);
    else ready.push({ ...wish, urgency: urgencyWith(account, wish) });
  }
  if (unread.length > 0)
    await upsertRows(
      db,
      "unreadAuthors",
      ["itemId"],
      unread.toSorted((a, b) => (a.itemId < b.itemId ? -1 : 1)),
    );
  const queued = await queueWishes(store, ready, { budget, backlog });
  return asking.flatMap(({ subject }) => (queued.has(subject.item.id) ? [] : subject));
}

/** One fetch serves the requests of all checks. */
function wishOf({ item, now }: Subject, requests: readonly HistoryRequest[]): Wish {
  const most = (of: (request: HistoryRequest) => number): number => Math.max(...requests.map(of));
  return {
    itemId: item.id,
    depth: most(({ depth }) => depth),
    freshSince: new Date(most(({ freshSince }) => +freshSince)),
    urgency: most(({ urgency }) => urgency),
    askedAt: now,
  };
}

type Backlog = { urgency: number; count: number }[];

export async function historyBacklog(db: Db): Promise<Backlog> {
  const { rows } = await sql<Backlog[number]>`
    select priority as urgency, sum(jsonb_array_length(data->'needs'))::int as count
    from ${unfinishedJobs(historyQueue)} group by priority`.execute(db);
  return rows;
}

function ahead(backlog: Backlog, urgency: number): number {
  return backlog.reduce((sum, row) => sum + (row.urgency >= urgency ? row.count : 0), 0);
}

/** Returns the ids of the items for which there was room. `judged`: on stored items, already. */
export async function queueWishes(
  { db, jobs }: Store,
  wishes: readonly Wish[],
  { budget, backlog, judged }: { budget: BudgetStatus; backlog: Backlog; judged?: true },
): Promise<Set<string>> {
  const queued = new Set<string>();
  for (const urgency of new Set(wishes.map((wish) => wish.urgency).sort((a, b) => b - a))) {
    const free = spareFor(historyPriority(urgency), budget) + (urgency > 0 ? MOST_WAITING : 0);
    const room = urgency >= URGENCY.hit ? wishes.length : Math.max(0, free - ahead(backlog, urgency) - queued.size);
    const alike = wishes.filter((wish) => wish.urgency === urgency).slice(0, room);
    for (const { itemId } of alike) queued.add(itemId);
    const alone = urgency >= URGENCY.hit || (urgency >= URGENCY.link && ahead(backlog, urgency) < SHARING_A_JOB);
    while (alike.length > 0) {
      const group = alike.splice(0, alone ? 1 : SHARING_A_JOB);
      const needs = group.map(({ itemId, depth, freshSince }) => ({ itemId, depth, freshSince: +freshSince }));
      const askedAt = Math.min(...group.map((wish) => +wish.askedAt));
      await jobs.enqueue(db, historyQueue, { needs, urgency, askedAt, waiting: judged }, { priority: urgency });
    }
  }
  return queued;
}
