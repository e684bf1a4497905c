import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { Flag } from "../src/ops/archive/flags.ts";

export const LAUNCHER = fileURLToPath(new URL("../src/cli/launcher.js", import.meta.url));

/** What the real command prints. */
export async function tryArchive(...args: string[]): Promise<string> {
  const command = [LAUNCHER, "try", ...args];
  return (await promisify(execFile)(process.execPath, command, { maxBuffer: 2 ** 28 })).stdout;
}

export async function flagsIn(archive: string): Promise<Flag[]> {
  const lines = (await tryArchive(archive, "--json")).split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}
