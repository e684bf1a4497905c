import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "kysely";
import pg from "pg";
import { createLog } from "../../src/log.ts";
import { migrate, openDatabase } from "../../src/store/db/database.ts";
import { startEmbeddedPostgres } from "../../src/store/db/embedded-postgres.ts";
import { openJobQueue } from "../../src/store/jobs/job-queue.ts";
import { QUEUES } from "./queues.ts";

/** One real Postgres for the whole run. Each test makes a database of its own in it. */
export default async function setup(project) {
  const dataDir = await mkdtemp(join(tmpdir(), "modroom-test-"));
  const postgres = await startEmbeddedPostgres(dataDir, process.env.MODROOM_TEST_POSTGRES);
  const admin = new pg.Client(postgres.url);
  await admin.connect();
  // No test cuts the power, and these databases are thrown away.
  for (const setting of ["fsync", "full_page_writes", "autovacuum", "synchronous_commit", "jit"]) {
    await admin.query(`alter system set ${setting} = off`);
  }
  await admin.query("create database migrated");
  await admin.query("select pg_reload_conf()");
  await admin.end();
  await prepareTemplate(postgres.url.replace("/postgres?", "/migrated?"));
  project.provide("postgresUrl", postgres.url);
  project.provide("compileCache", join(dataDir, "compile-cache"));
  return async () => {
    await postgres.stop();
    await rm(dataDir, { recursive: true, force: true });
  };
}

/** What a first start leaves behind. Copying it costs far less than making it for each test. */
async function prepareTemplate(url) {
  const log = createLog([]);
  const { db, close } = await openDatabase({ url }, log);
  await migrate(db);
  const boss = await openJobQueue(url, QUEUES, log);
  await boss.supervise();
  await boss.stop();
  // Every new connection reads the catalogue, which the migrations leave full of dead rows.
  await sql`vacuum (full, freeze)`.execute(db);
  await sql`vacuum freeze`.execute(db);
  await close();
}
