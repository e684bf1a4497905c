import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { startEmbeddedPostgres } from "../../src/db/embedded-postgres.ts";

/** One real Postgres for the whole run. Each test makes a database of its own in it. */
export default async function setup(project) {
  const dataDir = await mkdtemp(join(tmpdir(), "modroom-test-"));
  const postgres = await startEmbeddedPostgres(dataDir);
  const admin = new pg.Client(postgres.url);
  await admin.connect();
  // No test cuts the power, and these databases are thrown away.
  await admin.query("alter system set fsync = off");
  await admin.query("select pg_reload_conf()");
  await admin.end();
  project.provide("postgresUrl", postgres.url);
  return async () => {
    await postgres.stop();
    await rm(dataDir, { recursive: true, force: true });
  };
}
