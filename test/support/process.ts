import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, inject, onTestFinished } from "vitest";

const MAIN = resolve(import.meta.dirname, "../../dist/src/cli/main.js");

/** Private, as a home folder is: an unprivileged Postgres has to cope with that. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "modroom-scratch-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

/** Runs the built command line with exactly these variables. */
export function runModroom(args, env, cwd = scratchFolder()) {
  const basics = { PATH: process.env.PATH, NODE_COMPILE_CACHE: inject("compileCache") };
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...basics, ...env } });
  const run = {
    output: "",
    input: child.stdin,
    exited: new Promise((done) => child.on("close", (code, signal) => done(code ?? signal))),
    running: () => expect.poll(() => run.output).toContain("Modroom is running"),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return run.exited;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      run.output += text;
    });
  }
  onTestFinished(() => run.stop());
  return run;
}
