import { sql } from "kysely";
import { type Actor, type CaseEvent, isPerson, type Outcome } from "../../src/pipeline/cases/events.ts";
import { applyEvent, type Decided, isWaiting, NEW_CASE } from "../../src/pipeline/cases/state.ts";
import type { Item } from "../../src/reddit/reddit.ts";
import type { Db } from "../../src/store/db/db.ts";
import { isAdmin } from "../../src/text/reddit-site.ts";

export interface PastDecision extends Pick<Item, "kind" | "permalink"> {
  outcome: Decided;
  by: Actor;
  at: Date;
}

export interface PastDecisions {
  /** One for each item, the latest first. */
  decided: PastDecision[];
  /** Items that wait for a person. */
  waiting: number;
}

interface ItemPast extends Pick<Item, "kind" | "permalink"> {
  log: { at: string; event: CaseEvent }[] | null;
  verdict: { at: string; outcome: Outcome; actor: Actor; undo: boolean } | null;
}

const MOST_ITEMS = 200;

/** What the team's people made of an author's items in one subreddit, on a card or on Reddit itself. */
export async function pastDecisions(db: Db, author: string, subreddit: string): Promise<PastDecisions> {
  const { rows } = await sql<ItemPast>`
    select kind, permalink, log, verdict
    from items, lateral (
      select json_agg(json_build_object('at', at, 'event', event) order by case_events.id) as log
      from cases join case_events on case_id = cases.id where item_id = items.id
    ) as events
    left join lateral (
      select json_build_object('at', at, 'outcome', outcome, 'actor', actor, 'undo', undo) as verdict
      from verdicts where item_id = items.id and not cancelled order by at desc, verdicts.seq desc limit 1
    ) as latest on true
    where author_key = ${author.toLowerCase()} and subreddit_key = ${subreddit.toLowerCase()}
      and (log is not null or verdict is not null)
    order by created_at desc, items.seq desc limit ${MOST_ITEMS}`.execute(db);
  const pasts = rows.map(({ kind, permalink, log, verdict }) => {
    const { decision, waiting } = log ? foldCase(log) : { decision: decisionIn(verdict), waiting: false };
    const byTheTeam =
      decision && isPerson(decision.by) && !(decision.by.kind === "reddit" && isAdmin(decision.by.name));
    return { waiting, decided: byTheTeam ? [{ kind, permalink, ...decision }] : [] };
  });
  return {
    decided: pasts.flatMap(({ decided }) => decided).sort((a, b) => +b.at - +a.at),
    waiting: pasts.filter(({ waiting }) => waiting).length,
  };
}

type Decision = Pick<PastDecision, "outcome" | "by" | "at">;

function decisionIn(verdict: ItemPast["verdict"]): Decision | undefined {
  return verdict && !verdict.undo
    ? { outcome: verdict.outcome, by: verdict.actor, at: new Date(verdict.at) }
    : undefined;
}

function foldCase(log: NonNullable<ItemPast["log"]>): { decision: Decision | undefined; waiting: boolean } {
  let state = NEW_CASE;
  let decision: Decision | undefined;
  for (const { at, event } of log) {
    const before = state.decision;
    state = applyEvent(state, event);
    // A new card does not take back what was decided on the one before.
    if (state.decision !== before && event.type !== "raised")
      decision = state.decision && { outcome: state.decision.outcome, by: state.decision.by, at: new Date(at) };
  }
  return { decision, waiting: isWaiting(state) };
}
