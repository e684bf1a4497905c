import { sql } from "kysely";
import type { Store } from "../db/store.ts";
import { historyQueue } from "../jobs/queues.ts";
import { spareFor } from "../reddit/budget.ts";
import type { BudgetStatus, Priority } from "../reddit/reddit.ts";
import { type HistoryWish, type Subject, URGENCY } from "./check.ts";

export interface Wishing {
  subject: Subject;
  wishes: HistoryWish[];
}

/** About as many as the budget frees for histories while one of them is waited for. */
const MOST_WAITING = 100;
/** Routine ones share a job, since a job costs about as much as a fetch. */
const ROUTINE_PER_JOB = 25;

export function historyPriority(urgency: number): Priority {
  if (urgency >= URGENCY.hit) return "suspect-history";
  return urgency >= URGENCY.link ? "history" : "routine-history";
}

/**
 * Queues the wishes that the request budget can be hoped to meet, most urgent first, and returns the other items.
 * Under heavy traffic most are turned away, and queueing them would only put them in the way of the rest.
 */
export async function askForHistories(
  { db, jobs }: Store,
  wishing: readonly Wishing[],
  budget: BudgetStatus,
): Promise<Subject[]> {
  if (wishing.length === 0) return [];
  // One fetch serves the wishes of all checks.
  const asked = wishing.map(({ subject, wishes }) => {
    const most = (of: (wish: HistoryWish) => number): number => Math.max(...wishes.map(of));
    const need = {
      itemId: subject.item.id,
      depth: most(({ depth }) => depth),
      freshSince: most(({ freshSince }) => +freshSince),
    };
    return { subject, need, urgency: most(({ urgency }) => urgency) };
  });
  const { rows: waiting } = await sql<{ urgency: number; count: number }>`
    select priority as urgency, sum(jsonb_array_length(data->'needs'))::int as count
    from pgboss.job where name = ${historyQueue.name} and state < 'completed' group by priority`.execute(db);

  const refused: Subject[] = [];
  for (const urgency of new Set(asked.map((one) => one.urgency).sort((a, b) => b - a))) {
    const ahead = waiting.reduce((sum, row) => sum + (row.urgency >= urgency ? row.count : 0), 0);
    const room = spareFor(historyPriority(urgency), budget) + (urgency > 0 ? MOST_WAITING : 0) - ahead;
    const alike = asked.filter((one) => one.urgency === urgency);
    refused.push(
      ...alike.splice(urgency >= URGENCY.hit ? alike.length : Math.max(0, room)).map(({ subject }) => subject),
    );
    waiting.push({ urgency, count: alike.length });
    while (alike.length > 0) {
      const group = alike.splice(0, urgency >= URGENCY.link ? 1 : ROUTINE_PER_JOB);
      const askedAt = Math.min(...group.map(({ subject }) => subject.now.getTime()));
      await jobs.enqueue(
        db,
        historyQueue,
        { needs: group.map(({ need }) => need), urgency, askedAt },
        { priority: urgency },
      );
    }
  }
  return refused;
}
