import { type Expression, type SqlBool, sql } from "kysely";
import type { ActionRequest, Finding } from "../../pipeline/cases/events.ts";
import { type Feature, featureOf } from "../../pipeline/feature.ts";
import type { Db } from "../../store/db/db.ts";
import { OVERDUE } from "../../store/items/text-retention.ts";

// Users' words outside the items table: in findings, in what the bot writes, and in what features keep.

/** Of each kind of request, what a template or a moderator may have put a user's words or name into. */
const WRITTEN_FIELDS = ["text", "subject", "reason", "note", "message", "user", "to", "url", "css"] as const;

/** Erases these items' quotes, or marks them overdue if an action needs them. Returns the items whose cards changed. */
export async function eraseQuotations(
  db: Db,
  features: readonly Feature[],
  itemIds: readonly string[],
  deleted: boolean,
): Promise<string[]> {
  const ids = sql<string>`any(${itemIds})`;
  const cases = sql<string>`any(array(select id from cases where item_id = ${ids}))`;
  const actions = sql<boolean>`(item_id = ${ids} or case_id = ${cases})`;
  await sql`update actions set text_since = ${OVERDUE} where ${actions} and text_since is not null`.execute(db);
  await eraseRequests(db, actions);
  await eraseReasons(db, sql`item_id = ${ids}`);
  const changed = await eraseFindings(db, features, sql`case_id = ${cases}`);
  for (const { erase } of features) changed.push(...((await erase?.(db, itemIds, deleted)) ?? []));
  return changed;
}

/** Returns the items whose findings have changed. */
export async function eraseFindings(
  db: Db,
  features: readonly Feature[],
  which: Expression<SqlBool>,
  limit: number | null = null,
): Promise<string[]> {
  const { rows } = await sql<{ id: string; itemId: string; finding: Finding }>`
    select case_events.id, item_id, event->'finding' as finding
    from case_events join cases on cases.id = case_id join items on items.id = item_id
    where not erased and event->>'type' = 'found' and ${which} limit ${limit}`.execute(db);
  if (rows.length === 0) return [];
  const erased = rows.map((row) => ({ ...row, blank: withoutQuotes(row.finding, features) }));
  await sql`
    update case_events set erased = true, event = jsonb_set(event, '{finding}', blank)
    from json_to_recordset(${JSON.stringify(erased)}) as changed (id bigint, blank jsonb)
    where case_events.id = changed.id`.execute(db);
  return erased.flatMap(({ itemId, finding, blank }) =>
    JSON.stringify(finding) === JSON.stringify(blank) ? [] : itemId,
  );
}

/** A filter's reason may quote what it matched. Returns the items of those that were erased. */
export async function eraseReasons(db: Db, which: Expression<SqlBool>, limit: number | null = null): Promise<string[]> {
  const { rows } = await sql<{ itemId: string }>`
    update verdicts set reason = null, reason_since = null where id = any(array(
      select verdicts.id from verdicts left join items on items.id = item_id
      where reason is not null and ${which} limit ${limit}))
    returning item_id`.execute(db);
  return rows.map(({ itemId }) => itemId);
}

function withoutQuotes(finding: Finding, features: readonly Feature[]): Finding {
  const evidence = featureOf(features, finding.check)?.erasedEvidence?.(finding.evidence) ?? finding.evidence;
  return { ...finding, evidence, ...(finding.quotes && { quotes: [] }) };
}

/** An action that waits keeps what it needs to be sent. */
export async function eraseRequests(db: Db, which: Expression<SqlBool>, limit: number | null = null): Promise<void> {
  const { rows } = await sql<{ id: string; request: ActionRequest }>`
    select id, request from actions
    where text_since is not null and status <> 'pending' and ${which} limit ${limit}`.execute(db);
  if (rows.length === 0) return;
  const erased = rows.map(({ id, request }) => ({
    id,
    blanks: Object.fromEntries(WRITTEN_FIELDS.filter((field) => field in request).map((field) => [field, ""])),
  }));
  // Why a ban was skipped is the one reason that names someone.
  await sql`
    update actions set text_since = null, request = request || blanks,
      reason = regexp_replace(reason, '^u/[[:alnum:]_-]+', 'the author')
    from json_to_recordset(${JSON.stringify(erased)}) as changed (id uuid, blanks jsonb)
    where actions.id = changed.id`.execute(db);
}
