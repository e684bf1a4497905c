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

export async function createDatabase() {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await query(inject("postgresUrl"), `create database ${name}`);
  return inject("postgresUrl").replace("/postgres?", `/${name}?`);
}
