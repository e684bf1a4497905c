import { type Expression, type SqlBool, sql } from "kysely";
import type { ActionRequest, Finding } from "../cases/events.ts";
import { QUEUE_CHECK } from "../checks/queue/settings.ts";
import type { Db } from "../db/tables.ts";
import { OVERDUE } from "../items/held-text.ts";

// Users' words outside the items table: in findings, in what the bot writes, and in explanations.

/** Of each kind of request, what a template or a moderator may have put a user's words or name into. */
const WRITTEN_FIELDS = ["text", "subject", "reason", "note", "message", "user", "to"] as const;

/** Erases all of it for these items, or has that done once what waits for it is through. Returns as `eraseFindings`. */
export async function eraseQuotations(db: Db, itemIds: readonly string[]): Promise<string[]> {
  const ids = sql<string>`any(${itemIds})`;
  const cases = sql<string>`any(array(select id from cases where item_id = ${ids}))`;
  const actions = sql<boolean>`(item_id = ${ids} or case_id = ${cases})`;
  const explanations = sql<boolean>`post_id = ${ids}`;
  await sql`update actions set text_since = ${OVERDUE} where ${actions} and text_since is not null`.execute(db);
  await sql`update explanations set text_since = ${OVERDUE} where ${explanations} and text_since is not null`.execute(
    db,
  );
  await eraseRequests(db, actions);
  await eraseExplanations(db, explanations);
  await db.deleteFrom("campaignTexts").where("itemId", "=", ids).execute();
  return eraseFindings(db, sql`case_id = ${cases}`);
}

/** Returns the items whose findings have changed. */
export async function eraseFindings(
  db: Db,
  which: Expression<SqlBool>,
  limit: number | null = null,
): Promise<string[]> {
  const { rows } = await sql<{ id: string; itemId: string; finding: Finding }>`
    select case_events.id, item_id, event->'finding' as finding
    from case_events join cases on cases.id = case_id join items on items.id = item_id
    where not erased and event->>'type' = 'found' and ${which} limit ${limit}`.execute(db);
  if (rows.length === 0) return [];
  const erased = rows.map((row) => ({ ...row, blank: withoutQuotes(row.finding) }));
  await sql`
    update case_events set erased = true, event = jsonb_set(event, '{finding}', blank)
    from json_to_recordset(${JSON.stringify(erased)}) as changed (id bigint, blank jsonb)
    where case_events.id = changed.id`.execute(db);
  return erased.flatMap(({ itemId, finding, blank }) =>
    JSON.stringify(finding) === JSON.stringify(blank) ? [] : itemId,
  );
}

function withoutQuotes(finding: Finding): Finding {
  // After the score, the mod queue's finding shows the latest mod note, which may quote the user.
  const evidence = finding.check === QUEUE_CHECK ? finding.evidence.slice(0, 1) : finding.evidence;
  return { ...finding, evidence, ...(finding.quotes && { quotes: [] }) };
}

/** A mod note on a user shows on all their cards, and may quote any of their items. Returns as `eraseFindings`. */
export async function eraseNotesOnAuthors(db: Db, itemIds: readonly string[]): Promise<string[]> {
  const { rows } = await sql<{ itemId: string }>`
    update case_events set event = event #- '{finding,evidence,1}'
    from cases join items on items.id = item_id
    where cases.id = case_id and author_key in (select author_key from items where id = any(${itemIds}))
      and event->'finding'->>'check' = ${QUEUE_CHECK} and event #> '{finding,evidence,1}' is not null
    returning item_id`.execute(db);
  return rows.map(({ itemId }) => itemId);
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

/** An accepted explanation stays accepted. One that has yet to go into the bot's comment waits for that. */
export async function eraseExplanations(
  db: Db,
  which: Expression<SqlBool>,
  limit: number | null = null,
): Promise<void> {
  await sql`
    update explanations
    set text_since = null, state = (state - 'spareText')
      || case when state->>'text' is null then '{}' else '{"text": "", "textErased": true}' end::jsonb
    where post_id in (
      select post_id from (
        select explanations.*, subreddit_key from explanations join items on id = explanations.post_id
      ) as explained
      where text_since is not null and ${which}
        and not jsonb_path_exists(state, '$.tasks[*] ? (@.type == "comment" && !exists(@.actionId))')
      limit ${limit})`.execute(db);
}
