import { sql } from "kysely";
import type { Feature } from "../../pipeline/feature.ts";
import { NOTICE_CARD } from "../../pipeline/notices.ts";
import { USERNOTES_PAGE } from "../../reddit/toolbox-usernotes.ts";
import type { Db } from "../../store/db/db.ts";
import type { CardRef } from "../../store/jobs/queues.ts";
import { eraseNotes } from "./erase-notes.ts";
import { blankOwnComments, eraseEverywhere } from "./erase-text.ts";
import { eraseQuotations, eraseReasons, eraseRequests } from "./quotations.ts";
import { cardsShowing, redraw } from "./redraws.ts";

/** Runs work in a transaction that holds the cases lock. */
export type Locked = <T>(work: (db: Db) => Promise<T>) => Promise<T>;

export interface Erased {
  items: number;
  measurements: number;
  cards: number;
  /** Actions that still name the user, because they have yet to be sent. */
  waiting: number;
}

const ITEMS_PER_TRANSACTION = 200;

/** Takes a user's name off all that is stored, and with `textToo` what they wrote. Safe to repeat after a crash. */
export async function eraseUser(
  locked: Locked,
  features: readonly Feature[],
  name: string,
  { textToo }: { textToo: boolean },
): Promise<Erased> {
  const key = name.toLowerCase();
  // Only these forms: the bare name may be any word.
  const mention = `(?<![[:alnum:]_-])(u/|u_|user/)${key.replace(/[^\w]/g, "\\$&")}(?![[:alnum:]_-])`;
  const unnamed = (text: unknown): unknown => sql`regexp_replace(${text}, ${mention}, '\\1[deleted]', 'gi')`;
  const erased: Erased = await locked(async (db) => {
    const addressed = sql<boolean>`lower(coalesce(request->>'user', request->>'to') collate "C") = ${key}`;
    const { rows: actions } = await sql<{ status: string }>`
      update actions set text_since = 'epoch' where text_since is not null and ${addressed} returning status`.execute(
      db,
    );
    await eraseRequests(db, addressed);
    // Toolbox keeps the notes on all users in one page. Our copy of it is read again when needed.
    await db.deleteFrom("wikiPages").where("page", "=", USERNOTES_PAGE).execute();
    await db.deleteFrom("authorHistories").where("authorKey", "=", key).execute();
    await db.deleteFrom("accounts").where("authorKey", "=", key).execute();
    const { rows: notices } = await sql<CardRef>`
      update notices set text = ${unnamed(sql`text`)} where text ~* ${mention}
      returning ${NOTICE_CARD}::text as source, id`.execute(db);
    const noted = await eraseNotes(db, sql`author_key = ${key} or lower(moderator) = ${key} or text ~* ${mention}`);
    const held = await cardsShowing(db, "text", await eraseReasons(db, sql`reason ~* ${mention}`));
    // The cards of their items are drawn again below, once those have lost the name.
    const { rows: others } = await sql<CardRef>`
      update card_contexts set author_key = null where author_key = ${key} returning source, card_id as id`.execute(db);
    const own = await cardsOfAuthor(db, key);
    const cards = [...notices, ...noted, ...held, ...others].filter(({ id }) => !own.has(id));
    for (const { eraseUser } of features) cards.push(...((await eraseUser?.(db, key, textToo)) ?? []));
    const waiting = actions.filter(({ status }) => status === "pending").length;
    return { items: 0, measurements: 0, cards: await redraw(db, cards, "deleted"), waiting };
  });

  async function eraseSome(db: Db): Promise<boolean> {
    // Those that show the account to be gone come last, so that a crash leaves the work to be found again.
    const { rows } = await sql<{ id: string; onProfile: boolean }>`
      update items set author = null, author_id = null, account_gone = false,
        traits = jsonb_set(traits, '{authorFlair,text}', 'null'),
        subreddit = ${unnamed(sql`subreddit`)}, permalink = ${unnamed(sql`permalink`)}, url = ${unnamed(sql`url`)}
      where id in (
        select id from items where id in (
          select id from items where author_key = ${key} order by account_gone limit ${ITEMS_PER_TRANSACTION})
        order by id for no key update)
      returning id, kind = 'post' and subreddit ilike '%[deleted]' as on_profile`.execute(db);
    const ids = rows.map(({ id }) => id);
    if (ids.length === 0) return false;
    // A crosspost's address is its original's, which on a profile has the name in it. No index finds crossposts.
    const profilePosts = rows.flatMap(({ id, onProfile }) => (onProfile ? id : []));
    if (profilePosts.length > 0)
      await sql`
        update items set url = ${unnamed(sql`url`)} where id in (
          select id from items where crosspost_of = any(${profilePosts}) order by id for no key update)`.execute(db);
    await sql`
      update items set traits = jsonb_set(traits, '{domain}', 'null')
      where id = any(${ids}) and traits->>'domain' ~* ${mention}`.execute(db);
    await sql`
      update case_events set event = ${unnamed(sql`event::text`)}::jsonb
      where case_id in (select id from cases where item_id = any(${ids})) and event::text ~* ${mention}`.execute(db);
    await eraseQuotations(db, features, ids, false);
    await blankOwnComments(db, ids);
    const quoting = textToo ? await eraseEverywhere(db, features, ids) : [];
    const measured = await db.deleteFrom("measurements").where("itemId", "in", ids).executeTakeFirstOrThrow();
    erased.items += ids.length;
    erased.measurements += Number(measured.numDeletedRows);
    erased.cards += await redraw(db, [...quoting, ...(await cardsShowing(db, "name", ids))], "deleted");
    return ids.length === ITEMS_PER_TRANSACTION;
  }
  while (await locked(eraseSome));
  return erased;
}

async function cardsOfAuthor(db: Db, authorKey: string): Promise<Set<string>> {
  const cases = db.selectFrom("cases").innerJoin("items", "items.id", "itemId").where("authorKey", "=", authorKey);
  return new Set((await cases.select("cardId").execute()).map(({ cardId }) => cardId));
}
