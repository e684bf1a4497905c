import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import pg from "pg";
import type { Sandboxes } from "../sandbox/sandboxes.ts";
import { startEmbeddedPostgres } from "../src/store/db/embedded-postgres.ts";

export interface Rig {
  /** Returns the time until the service says that it is running. */
  start(): Promise<number>;
  stop(): Promise<void>;
  /** The first column of the first row. */
  value(query: string): Promise<number>;
  /** Until the query counts nothing. */
  untilNone(query: string): Promise<void>;
  memoryMb(): number;
  /** Collects the garbage first. */
  heapMb(): Promise<number>;
}

/** The built `modroom start` as a process, on a Postgres with its usual settings that the benchmark can look into. */
export async function withRig(
  stage: Sandboxes,
  subreddits: readonly string[],
  run: (rig: Rig) => Promise<void>,
): Promise<void> {
  const cwd = await mkdtemp(join(tmpdir(), "modroom-bench-"));
  const postgres = await startEmbeddedPostgres(cwd);
  const db = new pg.Client(postgres.url);
  await db.connect();
  const env = { ...stage.env, PATH: process.env.PATH, SUBREDDITS: subreddits.join("+"), DATABASE_URL: postgres.url };
  const main = fileURLToPath(new URL("../src/cli/launcher.js", import.meta.url));
  const probe = new URL("heap-probe.js", import.meta.url).href;
  let service: ChildProcess | undefined;
  let onHeap = (_bytes: number): void => {};

  const rig: Rig = {
    async start() {
      const startedAt = Date.now();
      const child = spawn(process.execPath, ["--expose-gc", "--import", probe, main, "start"], {
        cwd,
        env,
        stdio: ["ignore", "pipe", "inherit"],
      });
      service = child;
      await new Promise((resolve, reject) => {
        child.once("exit", () => reject(new Error("The service did not start")));
        child.stdout.on("data", (lines: Buffer) => {
          if (lines.includes("Modroom is running")) resolve(undefined);
          const heap = /heap after collection: (\d+)/.exec(String(lines));
          if (heap) onHeap(Number(heap[1]));
          if (/"level":"(error|fatal)"/.test(String(lines))) process.stderr.write(lines);
        });
      });
      return Date.now() - startedAt;
    },
    async stop() {
      if (service?.kill()) await once(service, "close");
      service = undefined;
    },
    value: async (text) => Number((await db.query({ text, rowMode: "array" })).rows?.[0]?.[0]),
    async untilNone(query) {
      while ((await rig.value(query)) > 0) await sleep(200);
    },
    memoryMb: () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${service?.pid}/status`, "utf8"))?.[1]) / 1024,
    heapMb: () =>
      new Promise((resolve) => {
        onHeap = (bytes) => resolve(bytes / 2 ** 20);
        service?.kill("SIGUSR2");
      }),
  };
  try {
    await run(rig);
  } finally {
    await rig.stop();
    await db.end();
    await postgres.stop();
    await stage.close();
    await rm(cwd, { recursive: true });
  }
}

export const NOT_BACKFILLED = "select count(*) from subreddits where not backfilled";

export const JUDGED = `select count(*) from measurements where check_name = 'score' and measured_at > now() - interval '1 day'`;

export const WORK_DUE = `select count(*) from pgboss.job
  where name in ('check', 'history', 'rules-screen', 'rules') and state < 'completed' and start_after <= now()`;
