import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { expect, inject, onTestFinished } from "vitest";

const LAUNCHER = resolve(import.meta.dirname, "../../dist/src/cli/launcher.js");

/** Runs `modroom init` on a pipe. Of the sandboxes' variables it gets only the addresses. */
export function startInit(sandboxes, cwd) {
  const env = { PATH: process.env.PATH, NODE_COMPILE_CACHE: inject("compileCache"), ...addressesOf(sandboxes) };
  const child = spawn(process.execPath, [LAUNCHER, "init"], { cwd, env });
  let heard = 0;
  const talk = {
    child,
    output: "",
    exited: once(child, "close").then(([code]) => code),
    /** Waits for a text, and returns all that was said from the last one up to it. */
    async hear(text) {
      await expect.poll(() => talk.output.slice(heard)).toContain(text);
      const from = heard;
      heard = talk.output.indexOf(text, from) + text.length;
      return talk.output.slice(from, heard);
    },
    async answer(question, line) {
      const said = await talk.hear(`? ${question}`);
      child.stdin.write(`${line}\r\n`);
      return said;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      talk.output += text;
    });
  }
  onTestFinished(() => void child.kill("SIGKILL"));
  return talk;
}

export function addressesOf({ env }) {
  return Object.fromEntries(Object.entries(env).filter(([name]) => name.endsWith("_URL")));
}
