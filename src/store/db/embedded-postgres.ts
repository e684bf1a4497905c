import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, stat } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SetupError } from "../../setup-error.ts";
import { type PostgresPrograms, preparePostgresPrograms } from "./postgres-programs.ts";

export interface EmbeddedPostgres {
  url: string;
  /** Resolves, with Postgres's last words, when it has ended for any reason. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

/** Stops Postgres when our end of its input closes, which also happens when we are killed outright. */
const WATCHDOG = `
  exec 4<&0
  run_dir=$1; temporary=$2; shift 2
  "$@" & postgres=$!
  { read -r _ <&4; kill -INT $postgres; } 2>/dev/null & watcher=$!
  wait $postgres
  kill $watcher 2>/dev/null
  [ -z "$temporary" ] || rm -rf "\${PGDATA:?}"/* "$temporary" 2>/dev/null
  rm -rf "$run_dir"`;

/** Nothing in a temporary database has to survive a crash, be copied anywhere, or be looked after for long. */
const UNSAFE_AND_FAST = [
  "fsync=off",
  "synchronous_commit=off",
  "full_page_writes=off",
  "wal_level=minimal",
  "max_wal_senders=0",
  "max_parallel_workers_per_gather=0",
  "random_page_cost=1.1",
  "autovacuum=off",
  "default_statistics_target=10",
];

const IN_USE = /lock file "postmaster.pid" already exists|shared memory block .* is still in use/;
/** The Postgres of a Modroom that was just killed needs a moment to let go of the folder. */
const IN_USE_TIMEOUT_MS = 3000;

/** Runs Postgres on a socket in a private folder, with no TCP port. */
export async function startEmbeddedPostgres(dataDir: string, installation?: string): Promise<EmbeddedPostgres> {
  const clusterDir = resolve(dataDir, "postgres");
  const patientUntil = Date.now() + IN_USE_TIMEOUT_MS;
  for (;;) {
    const programs = await preparePostgresPrograms(undefined, installation);
    try {
      if (!existsSync(clusterDir)) await createCluster(programs, clusterDir);
      return await launch(programs, clusterDir);
    } catch (error) {
      await rm(programs.runDir, { recursive: true, force: true });
      const reason = (error as Error).message;
      if (!IN_USE.test(reason)) {
        throw new SetupError(`MODROOM_DATA_DIR: the database in ${dataDir} did not start (${reason.trim()}).`);
      }
      if (Date.now() > patientUntil) {
        throw new SetupError(`MODROOM_DATA_DIR: another Modroom is already running on ${dataDir}.`);
      }
      await sleep(500);
    }
  }
}

/** A new, empty Postgres whose files go when it stops, even if we are killed outright. */
export async function startTemporaryPostgres(): Promise<EmbeddedPostgres> {
  const programs = await preparePostgresPrograms("modroom try cannot run here");
  const folders = [programs.runDir];
  const remove = async (): Promise<void> => {
    for (const folder of folders) await rm(folder, { recursive: true, force: true });
  };
  try {
    const clusterDir = await mkdtemp(join(resolve(tmpdir()), "modroom-try-"));
    folders.push(clusterDir);
    await initialise(programs, clusterDir, ["--no-sync"]);
    const server = await launch(programs, clusterDir, true);
    return { ...server, stop: () => server.stop().then(remove) };
  } catch (error) {
    await remove();
    const reason = (error as Error).message.trim();
    throw new SetupError(`A temporary database in ${tmpdir()} did not start (${reason}). TMPDIR chooses the folder.`);
  }
}

/** The Postgres that a running service has on this folder, or else one of our own. Never makes a new database. */
export async function joinEmbeddedPostgres(dataDir: string): Promise<Omit<EmbeddedPostgres, "ended">> {
  const clusterDir = resolve(dataDir, "postgres");
  const cluster = await stat(clusterDir).catch(({ code }: NodeJS.ErrnoException) => {
    throw new SetupError(
      code === "ENOENT"
        ? `There is no database in ${resolve(dataDir)}. Run this in Modroom's folder, or set MODROOM_DATA_DIR or DATABASE_URL.`
        : `MODROOM_DATA_DIR: ${dataDir} cannot be read (${code}). Run this as the user that runs Modroom.`,
    );
  });
  const runDir = (await readFile(join(clusterDir, "postmaster.pid"), "utf8").catch(() => "")).split("\n")[4];
  // After a power cut the file is stale, and anyone could have made a folder of that name.
  const ours = runDir && (await stat(runDir).catch(() => undefined))?.uid === cluster.uid;
  if (ours && (await answers(join(runDir, ".s.PGSQL.5432")))) return { url: urlOf(runDir), stop: async () => {} };
  return startEmbeddedPostgres(dataDir);
}

function answers(socketPath: string): Promise<boolean> {
  const socket = connect(socketPath);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

function urlOf(runDir: string): string {
  return `postgresql://modroom@localhost:5432/postgres?host=${encodeURIComponent(runDir)}&sslmode=disable`;
}

/** Built aside and then renamed, so an interrupted first start leaves no half-made cluster in the way. */
async function createCluster(programs: PostgresPrograms, clusterDir: string): Promise<void> {
  await mkdir(join(clusterDir, ".."), { recursive: true, mode: 0o700 });
  const draft = await mkdtemp(`${clusterDir}-draft-`);
  try {
    await initialise(programs, draft);
    await rename(draft, clusterDir);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

async function initialise(programs: PostgresPrograms, folder: string, more: string[] = []): Promise<void> {
  await programs.claim(folder);
  const options = ["--encoding=UTF8", "--locale=C", "--username=modroom", "--auth-local=trust", "--auth-host=reject"];
  const { code, output } = await ending(programs.run(programs.initdb, [...options, ...more], folder));
  if (code !== 0) throw new Error(output);
}

async function launch(programs: PostgresPrograms, clusterDir: string, temporary = false): Promise<EmbeddedPostgres> {
  const { postgres, runDir } = programs;
  const command = [postgres, "-c", "listen_addresses=", "-c", "unix_socket_permissions=0700", "-k", runDir];
  if (temporary) command.push(...UNSAFE_AND_FAST.flatMap((setting) => ["-c", setting]));
  const folders = [runDir, temporary ? clusterDir : ""];
  const child = programs.run("/bin/sh", ["-c", WATCHDOG, "modroom-postgres", ...folders, ...command], clusterDir);
  const ended = ending(child).then(({ output }) => output);
  await new Promise<void>((ready, failed) => {
    child.stderr?.on("data", (text: string) => text.includes("ready to accept connections") && ready());
    void ended.then((output) => failed(new Error(output)));
  });
  return {
    url: urlOf(runDir),
    ended,
    async stop() {
      child.stdin?.destroy();
      await ended;
    },
  };
}

function ending(child: ChildProcess): Promise<{ code: number | null; output: string }> {
  let output = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    output = (output + text).slice(-1000);
  });
  return new Promise((ended) => {
    child.on("error", (error) => ended({ code: null, output: error.message }));
    child.on("close", (code) => ended({ code, output }));
  });
}
