#!/usr/bin/env node
// The installed command. It imports nothing of ours until it runs on a Node that the libraries support.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const OLDEST_NODE = "22.13";
const RELAUNCHED = "MODROOM_RELAUNCHED";
/** An optional dependency on Linux, and a checkout's own Node elsewhere. */
const NODE_PACKAGES = [`node-${process.platform}-${process.arch}`, "node"];
/** On a machine with much memory, V8 would let a busy service's garbage grow to several hundred megabytes. */
const HEAP_FLAGS = ["--max-semi-space-size=8", "--heap-growing-percent=50"];
/** glibc would give each thread a pool of its own, and keep what is freed there. */
const MALLOC_SETTINGS = { MALLOC_ARENA_MAX: "2" };
const ARGUMENTS = [...HEAP_FLAGS, ...process.execArgv, fileURLToPath(import.meta.url), ...process.argv.slice(2)];

function bundledNode(): string | undefined {
  const folders = createRequire(import.meta.url).resolve.paths("node") ?? [];
  return NODE_PACKAGES.flatMap((name) => folders.map((folder) => join(folder, name, "bin", "node"))).find(existsSync);
}

function refuse(): never {
  console.error(
    `Modroom needs Node ${OLDEST_NODE} or later, and this is ${process.versions.node}. Install a newer Node.`,
  );
  process.exit(1);
}

function relaunch(node: string): void {
  const child = spawn(node, ARGUMENTS, {
    stdio: ["inherit", "inherit", "inherit", "ipc"],
    env: { ...MALLOC_SETTINGS, ...process.env, [RELAUNCHED]: "1" },
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  child.on("error", refuse);
  child.on("exit", (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

/** V8 reads them only as it starts. The process keeps its id. Node has `execve` from 22.15, and not on Windows. */
function restartWithHeapFlags(): void {
  const given = `${process.execArgv.join(" ")} ${process.env.NODE_OPTIONS}`.includes("semi-space-size");
  if (!given && process.platform !== "win32")
    process.execve?.(process.execPath, [process.execPath, ...ARGUMENTS], { ...MALLOC_SETTINGS, ...process.env });
}

/** SIGKILL cannot be passed on, but it closes the channel. */
function exitWithLauncher(): void {
  const die = (): void => void process.kill(process.pid, "SIGKILL");
  if (!process.connected) die();
  process.on("disconnect", die).channel?.unref();
}

const relaunched = process.env[RELAUNCHED] !== undefined;
delete process.env[RELAUNCHED];
if (process.versions.node.localeCompare(OLDEST_NODE, "en", { numeric: true }) >= 0) {
  if (relaunched) exitWithLauncher();
  else if (["start", "try"].includes(process.argv[2] ?? "")) restartWithHeapFlags();
  await import("./main.ts");
} else {
  relaunch((!relaunched && bundledNode()) || refuse());
}
