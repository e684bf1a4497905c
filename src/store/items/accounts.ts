import { type Selectable, sql } from "kysely";
import { DAY } from "../../input/durations.ts";
import type { Priority, Reddit } from "../../reddit/reddit.ts";
import { type Db, upsertRows } from "../db/db.ts";
import type { Tables } from "../db/tables.ts";

export type StoredAccount = Selectable<Tables["accounts"]>;

/** Most spam comes from accounts below one of these. */
const YOUNG = { ageMs: 30 * DAY, karma: 100 };

export function isYoung({ createdAt, karma }: StoredAccount, now: Date): boolean {
  return createdAt !== null && karma !== null && (+now - +createdAt < YOUNG.ageMs || karma < YOUNG.karma);
}

/** By their names in lower case. */
export async function storedAccounts(db: Db, authorKeys: readonly string[]): Promise<Map<string, StoredAccount>> {
  const rows = await db
    .selectFrom("accounts")
    .selectAll()
    .where("authorKey", "=", sql<string>`any(${authorKeys})`)
    .execute();
  return new Map(rows.map((row) => [row.authorKey, row]));
}

/** One request for each hundred. An account that Reddit leaves out is stored too, so that it is not asked for again. */
export async function lookUpAccounts(
  db: Db,
  reddit: Reddit,
  authors: readonly { authorKey: string; authorId: string }[],
  priority: Priority,
): Promise<void> {
  const found = await reddit.people.accounts(
    authors.map(({ authorId }) => authorId),
    priority,
  );
  const readAt = new Date();
  const rows = authors.map(({ authorKey, authorId }) => {
    const account = found.find(({ id }) => id === authorId);
    const karma = account ? account.linkKarma + account.commentKarma : null;
    return { authorKey, createdAt: account?.createdAt ?? null, karma, readAt };
  });
  await upsertRows(db, "accounts", ["authorKey"], rows);
}

/** One request, for an account whose id is unknown. */
export async function lookUpAccountNamed(db: Db, reddit: Reddit, authorKey: string, priority: Priority): Promise<void> {
  const account = await reddit.people.account(authorKey, priority);
  const figures =
    typeof account === "string"
      ? { createdAt: null, karma: null }
      : { createdAt: account.createdAt, karma: account.linkKarma + account.commentKarma };
  await upsertRows(db, "accounts", ["authorKey"], [{ authorKey, ...figures, readAt: new Date() }]);
}
