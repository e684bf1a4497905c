import { type RawBuilder, sql } from "kysely";
import { DAY } from "../../../input/durations.ts";
import type { Db } from "../../../store/db/db.ts";
import { CAMPAIGN_CARD } from "../../campaigns/index.ts";
import { type MailFigures, mailFigures } from "../../modmail/index.ts";
import { FEWEST_COMMENTS } from "../../score/index.ts";
import { teamDecisions } from "../team-decisions.ts";
import { type Agreement, WHOLE_CARD } from "./agreement.ts";

interface Period {
  /** Their keys. Undefined takes in those no longer watched, too. */
  subreddits?: string[];
  since: Date;
}

export type AgreementCounts = Record<Agreement, number>;

export interface CardFigures {
  /** Of the cards shown in the period: by check, by group of checks, and for the `WHOLE_CARD`. */
  answers: Map<string, AgreementCounts>;
  /** Of the decisions made in the period, however old their cards. */
  waits?: { count: number; medianMs: number; mostMs: number };
  /** Of any age. */
  open?: { count: number; oldest: Date };
  /** Counted apart, since mail is answered and not agreed with. */
  mail?: MailFigures;
}

/** How many users have a score of 0, and how many one in each tenth above. */
export interface ScoreSpread {
  clean: number;
  bands: number[];
}

/** The share of decisions that `mostMs` covers. */
const PERCENTILE = 0.9;

export const SCORE_BANDS = 10;

/** As of the last `updateCardOutcomes`. */
export async function cardFigures(db: Db, period: Period): Promise<CardFigures> {
  const cases = await countAnswers(db, sql`(select * from card_outcomes where ${inSubreddits(period)})`, period);
  const campaigns = await countAnswers(db, campaignOutcomes(period), period);
  const waits = await decisionTimes(db, period);
  const figures: CardFigures = { answers: new Map(), waits, mail: await mailFigures(db, period) };
  for (const { name, answer, inPeriod, ever, oldest } of [
    ...cases,
    ...campaigns,
    ...campaigns.map((row) => ({ ...row, name: WHOLE_CARD })),
  ]) {
    if (name === WHOLE_CARD && answer === "open") {
      const known = figures.open ?? { count: 0, oldest };
      figures.open = { count: known.count + ever, oldest: new Date(Math.min(+oldest, +known.oldest)) };
    }
    if (inPeriod === 0) continue;
    const answers = figures.answers.get(name) ?? { agreed: 0, disagreed: 0, neither: 0, open: 0 };
    figures.answers.set(name, { ...answers, [answer]: answers[answer] + inPeriod });
  }
  return figures;
}

/** The cards shown on each of the days that lead up to `until`, the earliest first. */
export async function cardsByDay(
  db: Db,
  subreddits: Period["subreddits"],
  days: number,
  until: Date,
): Promise<number[]> {
  const period = { subreddits, since: new Date(+until - days * DAY) };
  const { rows } = await sql<{ day: number; count: number }>`
    select floor(date_part('epoch', shown_at - ${period.since}::timestamptz) * 1000 / ${DAY})::int as day, count(*)::int as count
    from (
      select shown_at from card_outcomes where name = ${WHOLE_CARD} and ${inSubreddits(period)}
      union all select shown_at from ${campaignOutcomes(period)} as campaigns
    ) as cards
    where shown_at >= ${period.since}
    group by 1`.execute(db);
  return Array.from({ length: days }, (_, wanted) => rows.find(({ day }) => day === wanted)?.count ?? 0);
}

/** Each user's score at their latest comment, if that is of the period. */
export async function scoreSpread(db: Db, period: Period): Promise<ScoreSpread> {
  const { rows } = await sql<{ band: number; count: number }>`
    select case removed when 0 then -1 else least(removed * ${SCORE_BANDS} / counted, ${SCORE_BANDS - 1}) end as band,
      count(*)::int as count
    from latest_scores
    where counted >= ${FEWEST_COMMENTS} and created_at >= ${period.since} and ${inSubreddits(period)}
    group by 1`.execute(db);
  const countIn = (wanted: number): number => rows.find(({ band }) => band === wanted)?.count ?? 0;
  return { clean: countIn(-1), bands: Array.from({ length: SCORE_BANDS }, (_, band) => countIn(band)) };
}

interface AnswerCount {
  name: string;
  answer: Agreement;
  inPeriod: number;
  ever: number;
  oldest: Date;
}

async function countAnswers(db: Db, outcomes: RawBuilder<unknown>, { since }: Period): Promise<AnswerCount[]> {
  const { rows } = await sql<AnswerCount>`
    select name, answer, count(*) filter (where shown_at >= ${since})::int as in_period, count(*)::int as ever,
      min(shown_at) as oldest
    from ${outcomes} as outcomes
    where shown_at >= ${since} or answer = 'open'
    group by name, answer`.execute(db);
  return rows;
}

/** A campaign counts in every subreddit that it reached. It is open as its card is: while a copy can be removed. */
function campaignOutcomes(period: Period): RawBuilder<unknown> {
  const decisions = teamDecisions(sql`item_id in (select item_id from card_items where source = ${CAMPAIGN_CARD})`);
  const isUp = sql`not deleted and coalesce(decision = 'left', removed_by is null and approved_by is null)`;
  return sql`(
    select 'campaigns' as name, opened_at as shown_at, case
      when dismissed_by is null and bool_or(${isUp}) then 'open'
      when bool_or(decision = 'removed') then 'agreed'
      when dismissed_by is not null or bool_or(decision = 'approved') then 'disagreed'
      else 'neither' end as answer
    from campaigns
    join card_items on card_id = campaigns.id
    join items on items.id = card_items.item_id
    left join ${decisions} as team on team.item_id = items.id
    where shown
    group by campaigns.id
    having bool_or(${inSubreddits(period)}))`;
}

async function decisionTimes(db: Db, period: Period): Promise<CardFigures["waits"]> {
  const { rows } = await sql<{ count: number; marks: [number, number] | null }>`
    select count(*)::int as count, percentile_disc(array[0.5, ${sql.lit(PERCENTILE)}])
      within group (order by date_part('epoch', decided_at - shown_at) * 1000) as marks
    from card_outcomes
    where name = ${WHOLE_CARD} and decided_at >= ${period.since} and ${inSubreddits(period)}`.execute(db);
  const [row] = rows;
  return row?.marks ? { count: row.count, medianMs: row.marks[0], mostMs: row.marks[1] } : undefined;
}

function inSubreddits({ subreddits }: Period): RawBuilder<unknown> {
  return subreddits ? sql`subreddit_key = any(${subreddits})` : sql`true`;
}
