import { type Kysely, sql } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await sql`alter table rule_versions add column pages jsonb, add column announced boolean`.execute(db);
}
