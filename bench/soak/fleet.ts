import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { SandboxRequest } from "../../sandbox/loopback.ts";
import type { Plan } from "./plan.ts";

/** Each process calls Reddit's stand-in by another name for loopback, which tells their requests apart. */
const HOSTS = ["127.0.0.1", "localhost"];
export const START_PATIENCE_MS = 120_000;
const RESTART_MS = 250;
const BUILT = new URL("dist/", import.meta.resolve("modroom/package.json"));
const MAIN = fileURLToPath(new URL("src/cli/main.js", BUILT));

export function processBehind({ headers }: SandboxRequest): number {
  return HOSTS.findIndex((host) => headers.host?.startsWith(host));
}

/** Two `modroom start` processes, each started again when it ends, as a supervisor would. */
export class Fleet {
  readonly logs = HOSTS.map(() => "");
  /** Ends that nobody asked for, as when a chat refuses the token at the start. */
  exits = 0;
  readonly #children: ChildProcess[] = [];
  readonly #ready = new Set<number>();
  readonly #retired = new Set<number>();
  readonly #supervisors: Promise<void>[];

  constructor(cwd: string, env: Record<string, string>, { quick, connector }: Plan) {
    const paces = [...(quick ? ["quick"] : []), ...(connector ? ["connector"] : [])];
    const pace = paces.flatMap((name) => ["--import", new URL(`bench/soak/${name}-pace.js`, BUILT).href]);
    const command = [...pace, MAIN, "start"];
    const cache = { NODE_COMPILE_CACHE: join(cwd, "compile-cache") };
    // Node writes this cache at a clean exit, which the run never allows. Without credentials, a start exits at once.
    spawnSync(process.execPath, command, { cwd, env: cache });
    this.#supervisors = HOSTS.map((host, index) =>
      this.#supervise(index, () =>
        spawn(process.execPath, command, {
          cwd,
          env: {
            ...env,
            REDDIT_API_URL: env.REDDIT_API_URL?.replace("127.0.0.1", host),
            REDDIT_CONNECTOR_API_URL: env.REDDIT_CONNECTOR_API_URL?.replace("127.0.0.1", host),
            ...cache,
          },
        }),
      ),
    );
  }

  get allReady(): boolean {
    return this.#ready.size === HOSTS.length;
  }

  isReady(index: number): boolean {
    return this.#ready.has(index);
  }

  kill(index: number): void {
    this.#ready.delete(index);
    this.#children[index]?.kill("SIGKILL");
  }

  killForGood(index: number): void {
    this.#retired.add(index);
    this.kill(index);
  }

  async stop(): Promise<void> {
    for (const index of HOSTS.keys()) this.killForGood(index);
    await Promise.all(this.#supervisors);
  }

  async #supervise(index: number, start: () => ChildProcess): Promise<void> {
    while (!this.#retired.has(index)) {
      const child = start();
      this.#children[index] = child;
      for (const stream of [child.stdout, child.stderr]) {
        stream?.setEncoding("utf8").on("data", (text: string) => {
          this.logs[index] += text;
          if (text.includes("Modroom is running")) this.#ready.add(index);
        });
      }
      await once(child, "close");
      this.#ready.delete(index);
      if (!child.killed) this.exits++;
      if (!this.#retired.has(index)) await sleep(RESTART_MS);
    }
  }
}
