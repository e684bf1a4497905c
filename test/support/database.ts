import { randomUUID } from "node:crypto";
import pg from "pg";
import { inject } from "vitest";

const admin = new pg.Pool({ connectionString: inject("postgresUrl"), max: 1, allowExitOnIdle: true }).on(
  "error",
  () => {},
);

export async function query(url, text, values = []) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Empty, or a copy of the template. */
export async function createDatabase(template = "template1") {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await admin.query(`create database ${name} template ${template}`);
  return inject("postgresUrl").replace("/postgres?", `/${name}?`);
}

/** Every row of every table, and where each sequence stands, to compare two databases by. */
export async function contentsOf(url, except = []) {
  const tables = await query(url, "select tablename from pg_tables where schemaname = 'public'");
  const names = tables.map(({ tablename }) => tablename).filter((name) => !except.includes(name));
  const selects = names.map(
    (name) => `select '${name}' as name, array_agg(t::text order by t::text) as rows from ${name} t`,
  );
  const sequences = "select sequencename, array[last_value::text] from pg_sequences where schemaname = 'public'";
  const all = await query(url, [...selects, sequences].join(" union all "));
  const kept = all.filter(({ name }) => !except.some((table) => name.startsWith(table)));
  return Object.fromEntries(kept.map(({ name, rows }) => [name, rows ?? []]));
}
