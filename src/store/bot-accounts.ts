import { type RawBuilder, sql } from "kysely";
import type { FormerBot } from "../reddit/former-bots.ts";
import type { Db } from "./db/db.ts";

declare module "./db/tables.ts" {
  interface Tables {
    /** Every account that Modroom has acted as, by its name in lower case. The present one is not retired. */
    botAccounts: { name: string; retiredAt: Date | null };
  }
}

/** Makes this account the present one. What stored items say that others did as the bot is put under its name. */
export function formerBots(database: Db, botName: string): Promise<FormerBot[]> {
  const name = botName.toLowerCase();
  return database.transaction().execute(async (db) => {
    await sql`insert into bot_accounts values (${name}) on conflict (name) do update set retired_at = null`.execute(db);
    const { rows: retiring } = await sql<{ name: string }>`
      update bot_accounts set retired_at = now() where name <> ${name} and retired_at is null returning name`.execute(
      db,
    );
    const names = retiring.map((account) => account.name);
    for (const column of names.length > 0 ? ["removed_by", "approved_by"].map(sql.raw) : [])
      await sql`update items set ${column} = ${botName} where lower(${column}) = any(${names})`.execute(db);
    const { rows } = await sql<FormerBot>`select * from bot_accounts where retired_at is not null`.execute(db);
    return rows;
  });
}

/** Of a row of `items`. */
export const IS_BY_FORMER_BOT = sql<boolean>`exists (
  select from bot_accounts where name = items.author_key and retired_at >= items.created_at)`;

/** For `in`: these names, in lower case, and all that the bot has had. */
export function amongBotAccounts(names: readonly string[]): RawBuilder<string> {
  return sql`(select unnest(${names}::text[]) union select name from bot_accounts)`;
}
