import type { Db } from "../db/tables.ts";
import type { Reddit } from "../reddit/reddit.ts";
import type { RemovalReason } from "../reddit/removal-reasons.ts";

/** Keeps a copy, since a dialog must open without asking Reddit. */
export async function refreshReasons(db: Db, reddit: Reddit, subreddit: string): Promise<void> {
  const reasons = JSON.stringify(await reddit.removalReasons.list(subreddit, "interactive"));
  await db
    .insertInto("removalReasons")
    .values({ subreddit: subreddit.toLowerCase(), reasons })
    .onConflict((row) => row.column("subreddit").doUpdateSet({ reasons }))
    .execute();
}

export async function storedReasons(db: Db, subreddit: string): Promise<RemovalReason[]> {
  const stored = await db
    .selectFrom("removalReasons")
    .select("reasons")
    .where("subreddit", "=", subreddit.toLowerCase())
    .executeTakeFirst();
  return stored?.reasons ?? [];
}
