import { randomUUID } from "node:crypto";
import pg from "pg";
import { inject } from "vitest";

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
  await query(inject("postgresUrl"), `create database ${name} template ${template}`);
  return inject("postgresUrl").replace("/postgres?", `/${name}?`);
}
