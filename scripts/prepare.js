// Builds after `npm ci`, before `npm pack` and in an install from git. Plain JavaScript: nothing is compiled yet.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

function npm(...args) {
  const local = ["--global=false", "--location=project", `--prefix=${process.cwd()}`];
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, ...args, ...local], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

// npm 11 would link its temporary clone into the place that it is installing to, and then delete the clone.
const { _PACOTE_NO_PREPARE_: inGitClone, npm_config_global, npm_config_install_links } = process.env;
if (inGitClone && npm_config_global === "true" && npm_config_install_links !== "true") {
  console.error("To install Modroom globally from git, add --install-links to the command.");
  process.exit(1);
}

// A global install from git runs this without the development dependencies.
if (!existsSync("node_modules/typescript")) npm("ci", "--include=dev", "--ignore-scripts");
npm("run", "--silent", "build");
