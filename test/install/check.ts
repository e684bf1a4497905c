// Installs Modroom outside the checkout in both ways, and runs it with the machine's own Node and npm.
// The tarball holds dist/ as it is, so build first. The git install takes the last commit.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { startSandboxes } from "../../sandbox/sandboxes.ts";

const CHECKOUT = resolve(import.meta.dirname, "../..");
const PATIENCE_MS = 900_000;
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);

const scratch = mkdtempSync(join(tmpdir(), "modroom-install-"));
// Or root would have to copy Postgres out of it at each start.
chmodSync(scratch, 0o755);
const children = [];
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

function folder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

function run(command, args, cwd, env) {
  const child = spawn(command, args, {
    cwd,
    env: { ...env, PATH, NODE_COMPILE_CACHE: join(scratch, "compile-cache") },
    timeout: PATIENCE_MS,
    killSignal: "SIGKILL",
  });
  children.push(child);
  let output = "";
  const streams = [child.stdout, child.stderr].map((stream) => stream.setEncoding("utf8"));
  for (const stream of streams) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  // Only once every process that shares the output has gone.
  const closed = once(child, "close").then(([code, signal]) => code ?? signal);
  return {
    async ends(expected, signal = undefined) {
      if (signal) child.kill(signal);
      assert.equal(await closed, expected, `${command} ${args.join(" ")}\n${output}`);
      return output.trim();
    },
    prints: (pattern) =>
      new Promise((found, failed) => {
        for (const stream of streams) stream.on("data", () => pattern.test(output) && found(pattern.exec(output)[0]));
        void closed.then(() => failed(new Error(`${args.join(" ")} ended without ${pattern}\n${output}`)));
      }),
  };
}

function npm(args, cwd) {
  return run("npm", [...args, "--prefer-offline", "--no-audit", "--loglevel=error"], cwd, process.env).ends(0);
}

async function installTarball() {
  const prefix = folder("global");
  const packed = await npm(["pack", "--ignore-scripts", `--pack-destination=${scratch}`], CHECKOUT);
  await npm(["install", "--global", `--prefix=${prefix}`, join(scratch, packed.split("\n").at(-1))], scratch);
  return join(prefix, "bin/modroom");
}

async function installFromGit() {
  const project = folder("project");
  writeFileSync(join(project, "package.json"), "{}");
  // Unpacking the same libraries again would only take time. npm still checks them against what the package asks for.
  renameSync(join(scratch, "global/lib/node_modules/modroom/node_modules"), join(project, "node_modules"));
  await npm(["install", `git+${pathToFileURL(CHECKOUT)}`], project);
  return join(project, "node_modules/.bin/modroom");
}

async function checkStart(modroom, home, signal, ending, connector = undefined) {
  const sandboxes = await startSandboxes({ connector });
  try {
    sandboxes.reddit.site.addSubreddit("Plants");
    const service = run(modroom, ["start"], home, { ...sandboxes.env, SUBREDDITS: "Plants" });
    await service.prints(/Modroom is running/);
    const reply = await (await sandboxes.slack.command("/modroom status")).reply();
    assert.match(reply.text, /r\/Plants/);
    await service.ends(ending, signal);
  } finally {
    await sandboxes.close();
  }
}

/** The team's app is built as its README says, and then serves the installed service. */
async function checkConnector(modroom, home) {
  const app = join(home, "app");
  await run(modroom, ["connector", app, "--name", "modroom-connector"], home, {}).ends(0);
  await npm(["install"], app);
  await npm(["run", "build"], app);
  await checkStart(modroom, home, "SIGTERM", 0, { bundle: join(app, "dist/server/index.cjs") });
}

async function checkDemo(modroom, home, options) {
  const demo = run(modroom, ["demo", ...options], home, {});
  const address = await demo.prints(/http:\/\/127\.0\.0\.1:\d+\S*(?=\s)/);
  const get = async (path) => {
    const response = await fetch(new URL(path, address));
    assert.equal(response.status, 200, `The demo's ${path}`);
    return response.text();
  };
  const [, script] = /<script[^>]* src="([^":]+)"/.exec(await get(address)) ?? assert.fail("The page has no script");
  assert.notEqual(await get(script), "");
  await demo.ends(0, "SIGINT");
}

console.log(`This machine's Node is ${await run("node", ["--version"], scratch, {}).ends(0)}.`);
// On an old Node the launcher stands between a signal and the service, so each way tries another signal.
const ways = [
  ["tarball", installTarball, "SIGTERM", 0],
  ["git", installFromGit, "SIGKILL", "SIGKILL"],
];
for (const [way, install, signal, ending] of ways) {
  const modroom = await install();
  const home = folder(`home-${way}`);
  await checkStart(modroom, home, signal, ending);
  await checkDemo(modroom, home, way === "git" ? ["--connector"] : []);
  if (way === "tarball") await checkConnector(modroom, folder("home-connector"));
  console.log(`Installed from ${way}: modroom start and modroom demo run.`);
}
