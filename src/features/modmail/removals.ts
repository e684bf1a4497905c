import { sql } from "kysely";
import type { Line } from "../../chat/card.ts";
import { DAY } from "../../input/durations.ts";
import { loadCase } from "../../pipeline/cases/case-log.ts";
import type { Actor } from "../../pipeline/cases/events.ts";
import { needsCard, shownFindings } from "../../pipeline/cases/state.ts";
import { latestVerdict, standingOf } from "../../pipeline/cases/verdicts.ts";
import { capitalised, nameOf } from "../../pipeline/cases/wording.ts";
import type { Services } from "../../pipeline/feature.ts";
import type { Db } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { shorten } from "../../text/shorten.ts";
import { utcDay } from "../../text/utc.ts";
import { type ShownMail, showMail } from "./mail.ts";

export interface CaseRef {
  id: string;
  cardId: string;
}

/** One of the user's items that is removed, or was until after they wrote. */
export interface Removal {
  item: StoredItem;
  restored: boolean;
  /** Who removed it, or restored it. */
  by: Actor;
  at: Date;
  /** The summary of its first finding. */
  why?: string;
  inCase?: CaseRef;
}

const RECENT_MS = 30 * DAY;
const MOST_READ = 20;
const WHY_LENGTH = 60;

/** Those that the mail links to, then the latest first. */
export async function removalsOf(db: Db, mail: ShownMail): Promise<Removal[]> {
  const { userKey, subredditKey, firstReplyAt, card, thread } = mail;
  if (!userKey) return [];
  const since = new Date(+card.openedAt - RECENT_MS);
  const written = thread.messages.map(({ text }) => text).join(" ");
  const removedAt = sql<Date>`coalesce(
    (select max(at) from verdicts where item_id = items.id and outcome = 'removed' and not cancelled),
    case when removed_by is not null then created_at end)`;
  const items = await db
    .selectFrom("items")
    .selectAll()
    .select(removedAt.as("removedAt"))
    .where((row) => row.and({ authorKey: userKey, subredditKey }))
    .where(removedAt, ">", since)
    .orderBy(sql`strpos(${written}, '/' || substr(id, 4)) > 0`, "desc")
    .orderBy("removedAt", "desc")
    .orderBy("seq", "desc")
    .limit(MOST_READ)
    .execute();

  const removals: Removal[] = [];
  for (const { removedAt, ...item } of items) {
    const verdict = await latestVerdict(db, item.id);
    const standing = standingOf(item, verdict);
    const restored = standing.state === "approved";
    // Reddit logs in whole seconds.
    if (!("by" in standing) || (restored && +(verdict?.at ?? 0) + 1000 < +firstReplyAt)) continue;
    const found = await loadCase(db, "itemId", item.id);
    const why = found && shownFindings(found.state)[0]?.summary;
    const inCase = found && (needsCard(found.state) || why) ? found : undefined;
    removals.push({ item, restored, by: standing.by, at: removedAt, why, inCase });
  }
  return removals;
}

/** Who gave the ban that is in force, if that was done from a case. */
export async function banOnRecord(db: Db, mail: ShownMail): Promise<{ by: Actor; inCase: CaseRef } | undefined> {
  const { userKey, subredditKey, card, thread } = mail;
  if (!userKey || !thread.ban) return undefined;
  const ban = await db
    .selectFrom("items")
    .innerJoin("actions", "actions.itemId", "items.id")
    .innerJoin("cases", "cases.id", "actions.caseId")
    .select(["actor", "cases.id", "cases.cardId"])
    .where((row) => row.and({ authorKey: userKey, subredditKey, status: "done" }))
    .where(sql`request->>'type'`, "=", "ban")
    .where("actions.createdAt", ">", new Date(+card.openedAt - RECENT_MS))
    .orderBy("actions.createdAt", "desc")
    .executeTakeFirst();
  return ban && { by: ban.actor, inCase: ban };
}

/** Redraws the latest card of each recent conversation with these items' authors. */
export async function showRemovals({ store }: Services, itemIds: string[]): Promise<void> {
  const { rows } = await sql<{ id: string }>`
    select distinct on (conversation_id) mail_cards.id
    from items
    join mail_conversations as mail on (user_key, mail.subreddit_key) = (author_key, items.subreddit_key)
    join mail_cards on conversation_id = mail.id
    where items.id = any(${itemIds}) and (closed_at is null or closed_at > ${new Date(Date.now() - RECENT_MS)})
    order by conversation_id, opened_at desc`.execute(store.db);
  for (const { id } of rows) await showMail(store, id, 0);
}

export function removalLine({ item, restored, by, at, why }: Removal): Line {
  const thing = { link: item.permalink, label: capitalised(item.kind) };
  if (restored) return ["✅ ", thing, ` restored by ${nameOf(by)}`];
  return ["🚫 ", thing, ` removed by ${nameOf(by)} on ${utcDay(at)}${why ? `: ${shorten(why, WHY_LENGTH)}` : ""}`];
}
