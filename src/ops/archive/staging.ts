import { sql } from "kysely";
import type { Account } from "../../reddit/people.ts";
import type { Item } from "../../reddit/reddit.ts";
import { batched } from "../../store/db/batched.ts";
import type { Db } from "../../store/db/db.ts";
import { isPlaceholder } from "../../text/reddit-site.ts";
import type { AccountEntry, ItemEntry } from "./entry.ts";
import { UNKNOWN_MODERATOR } from "./fate.ts";

// The archive as it was read, in tables that only the temporary database has. Postgres merges and sorts it, on disk.

export async function createStaging(db: Db): Promise<void> {
  await sql`
    create table archive_items (
      id text primary key, created_at timestamptz, subreddit text, author text, worth bigint, item text);
    create table archive_verdicts (
      item_id text, outcome text, actor jsonb, at timestamptz, worth int, primary key (item_id, outcome));
    create table archive_moderators (subreddit_key text, name text, primary key (subreddit_key, name));
    create table archive_accounts (name text primary key, account text)`.execute(db);
}

/** Of several copies of one thing, the one that tells most is kept, in whatever order they come. */
export async function stage(db: Db, entries: readonly (ItemEntry | AccountEntry)[]): Promise<void> {
  const read = entries.filter((entry) => "item" in entry);
  const items = read.map(({ item }) => ({
    id: item.id,
    created_at: item.createdAt,
    subreddit: item.subreddit,
    author: item.author,
    worth: worthOf(item),
    item,
  }));
  const verdicts = read.flatMap(({ item, verdict }) => {
    const worth = (verdict?.at ? 2 : 0) + (verdict?.actor.name === UNKNOWN_MODERATOR ? 0 : 1);
    return verdict ? { item_id: item.id, ...verdict, worth } : [];
  });
  const moderators = read.flatMap(({ item, moderators }) =>
    moderators.map((name) => ({ subreddit_key: item.subreddit.toLowerCase(), name: name.toLowerCase().slice(0, 50) })),
  );
  const accounts = entries.flatMap((entry) =>
    "account" in entry ? { name: entry.name.toLowerCase(), account: JSON.stringify(entry.account) } : [],
  );
  await sql`
    with items as (
      insert into archive_items as held
      select distinct on (id) * from json_populate_recordset(null::archive_items, ${JSON.stringify(items)})
      order by id, worth desc, item desc
      on conflict (id) do update set (created_at, subreddit, author, worth, item) =
        (excluded.created_at, excluded.subreddit, excluded.author, excluded.worth, excluded.item)
      where (excluded.worth, excluded.item) > (held.worth, held.item)
    ), verdicts as (
      insert into archive_verdicts as held
      select distinct on (item_id, outcome) * from json_populate_recordset(null::archive_verdicts, ${JSON.stringify(verdicts)})
      order by item_id, outcome, worth desc, actor desc, at desc
      on conflict (item_id, outcome) do update set (actor, at, worth) = (excluded.actor, excluded.at, excluded.worth)
      where (excluded.worth, excluded.actor, excluded.at) > (held.worth, held.actor, held.at)
    ), moderators as (
      insert into archive_moderators
      select * from json_populate_recordset(null::archive_moderators, ${JSON.stringify(moderators)}) on conflict do nothing
    )
    insert into archive_accounts as held
    select name, max(account) from json_populate_recordset(null::archive_accounts, ${JSON.stringify(accounts)}) group by name
    on conflict (name) do update set account = greatest(held.account, excluded.account)`.execute(db);
}

/** A copy from before a removal or deletion still has the text and the author. Beyond that, a later one has more comments. */
function worthOf({ body, author, commentCount }: Item): number {
  return ((isPlaceholder(body) ? 0 : 2) + (author ? 1 : 0)) * 2 ** 32 + (commentCount ?? 0);
}

/** Hands the items over, once and oldest first. Within a second, Reddit's ids count upwards, and a post comes before its comments. */
export async function inOrderOfTime(
  pool: Db,
  size: number,
  take: (batches: AsyncIterable<Item[]>) => Promise<void>,
): Promise<void> {
  async function* batches(db: Db): AsyncGenerator<Item[]> {
    for (;;) {
      const { rows } = await sql<{ item: string }>`fetch ${sql.lit(size)} from sorted`.execute(db);
      if (rows.length === 0) return;
      yield rows.map(({ item }) => withCreatedAt(JSON.parse(item)));
    }
  }
  await pool.connection().execute(async (db) => {
    await sql`declare sorted cursor with hold for
      select item from archive_items order by created_at, left(id, 2) desc, length(id), id`.execute(db);
    // The cursor has its own copy.
    await sql`truncate archive_items`.execute(db);
    await take(batches(db));
    await sql`close sorted`.execute(db);
  });
}

export const archivedAccount = batched(
  async (db, names: readonly string[]): Promise<(Account | "suspended" | undefined)[]> => {
    const { rows } = await sql<{ account: string | null }>`
      select (select account from archive_accounts where name = lower(asked)) from unnest(${names}::text[]) as asked`.execute(
      db,
    );
    return rows.map(({ account }) => {
      const held = JSON.parse(account ?? "null") ?? undefined;
      return typeof held === "object" ? withCreatedAt(held) : held;
    });
  },
);

function withCreatedAt<T extends { createdAt: Date }>(parsed: T): T {
  return { ...parsed, createdAt: new Date(parsed.createdAt) };
}
